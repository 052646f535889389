import json

import pytest

DIMACS = "p cnf 3 2\n1 2 0\n-1 0\n"
FALSE_DIMACS = "p cnf 2 3\n1 0\n1 2 0\n-1 0\n"
WIDE = "v " + " ".join(str(-n) for n in range(1, 13)) + "\nv 0\n"


@pytest.mark.parametrize(
    ("command", "content", "status", "printed"),
    [
        ("sat", DIMACS, 10, "s SATISFIABLE\nv -1 2 -3 0\n"),
        ("sat", "p cnf 12 0\n", 10, "s SATISFIABLE\n" + WIDE),
        ("sat", FALSE_DIMACS, 20, "s UNSATISFIABLE\n"),
        ("sat", "p & !q", 10, "true\np = true\nq = false\n"),
        ("sat --method gsat", DIMACS, 10, "s SATISFIABLE\nv -1 2 -3 0\n"),
        ("sat --method walksat --flips 99", FALSE_DIMACS, 0, "s UNKNOWN\n"),
        ("valid", "p | !p", 10, "true\n"),
        ("valid", "p -> q", 20, "false\np = true\nq = false\n"),
        ("entails -e p", "p | q", 10, "true\n"),
        ("equivalent -e p", "p | q", 20, "false\np = false\nq = true\n"),
        ("models --over 1-2", DIMACS, 0, "-1 2 0\n"),
        ("models", "p & !q", 0, "p = true, q = false\n"),
        ("count", DIMACS, 0, "2\n"),
        ("core", FALSE_DIMACS, 0, "1: 1 0\n3: -1 0\n"),
        ("core", DIMACS, 0, "no core: it is satisfiable\n"),
        ("primes", DIMACS, 0, "-1 2 0\n"),
        ("primes --implicates", "p -> q", 0, "¬p ∨ q\n"),
        ("maxsat", "p wcnf 3 3 9\n9 -1 -2 0\n3 1 0\n5 2 0\n", 30, "o 3\ns OPTIMUM FOUND\nv 010\n"),
        ("maxsat", "3 1 0\n5 -1 0\n", 30, "o 3\ns OPTIMUM FOUND\nv 0\n"),
        ("maxsat", "h 1 0\nh -1 0\n", 20, "s UNSATISFIABLE\n"),
        ("maxsat --timeout 0", "h 1 0\n", 0, "s UNKNOWN\n"),
        ("maxsat", "p & p & !p", 30, "o 1\ns OPTIMUM FOUND\nv p = true\n"),
        ("maxones", DIMACS, 0, "2 true\nv -1 2 3 0\n"),
    ],
)
def test_a_task_prints_in_the_inputs_convention(cli, command, content, status, printed):
    result = cli(*command.split(), "-", input=content)
    assert (result.exit_code, result.stdout, result.stderr) == (status, printed, "")


@pytest.mark.parametrize(
    ("command", "content", "expected"),
    [
        ("sat", DIMACS, {"result": True, "assignment": {"1": False, "2": True, "3": False}}),
        ("models", "p & !q", {"models": [{"p": True, "q": False}]}),
        ("count", DIMACS, {"count": 2}),
        ("core", FALSE_DIMACS, {"result": False, "core": [1, 3]}),
        ("primes --implicates", DIMACS, {"primes": [[-1], [2]]}),
        ("maxsat", FALSE_DIMACS, {"cost": 1, "optimal": True}),
        ("maxones", DIMACS, {"cost": 1, "ones": 2}),
    ],
)
def test_json_has_the_tasks_keys(cli, command, content, expected):
    record = json.loads(cli(*command.split(), "--json", "-", input=content).stdout)
    assert expected.items() <= record.items()


def test_a_count_of_thousands_of_digits_is_printed(cli):
    digits = cli("count", "-", input="p cnf 20000 0\n").stdout.strip()
    assert (len(digits), int(digits[-9:])) == (6021, pow(2, 20000, 10**9))


@pytest.mark.parametrize(
    ("command", "content", "status", "cause"),
    [
        ("maxsat", "h 1 0\n-2 1 0\n", 1, "standard input, line 2: the weight -2 is negative"),
        ("maxsat", "p wcnf 1 1 2\n1 x 0\n", 1, "line 2: expected a literal"),
        ("models --over 4", DIMACS, 2, "4 is not a number or a range from 1 to 3"),
        ("count", "x < 1", 1, "arithmetic"),
        ("sat --flips 3", DIMACS, 2, "need --method"),
    ],
)
def test_bad_input_gets_one_message(cli, command, content, status, cause):
    result = cli(*command.split(), "-", input=content)
    assert (result.exit_code, result.stdout) == (status, "")
    assert cause in result.stderr
