import json

SESSION = """
(declare-const x Real) (declare-const |is big| Bool) (declare-const unused Real)
(assert (= (* 3 x) (- 1)))
(push 1) (assert (forall ((y Real)) (< x y))) (check-sat) (get-model) (pop 1)
(assert (= |is big| (> x (- 5))))
(check-sat) (get-model) (get-value ((ite |is big| (+ x 1) 0) (< x 0)))
(exit) (check-sat)
"""


def test_a_script_gets_an_answer_to_each_request(cli):
    result = cli("solve", "-", input=SESSION)
    assert result.exit_code == 10
    assert result.stdout.splitlines() == [
        "unsat",
        '(error "there is no model: the last check-sat did not answer sat")',
        "sat",
        "(",
        "  (define-fun x () Real (- (/ 1.0 3.0)))",
        "  (define-fun |is big| () Bool true)",
        "  (define-fun unused () Real 0.0)",
        ")",
        "(((ite |is big| (+ x 1) 0) (/ 2.0 3.0))",
        " ((< x 0) true))",
    ]


def test_json_has_every_verdict_and_the_last_model(cli):
    assert json.loads(cli("solve", "-", "--json", input=SESSION).stdout) == {
        "result": True,
        "assignment": {"x": "-1/3", "is big": True, "unused": "0"},
        "results": [False, True],
    }


def test_a_boolean_script_without_check_sat_is_decided(cli):
    result = cli("solve", "-e", "(declare-const p Bool) (assert (forall ((q Bool)) (= p q)))")
    assert (result.exit_code, result.stdout) == (20, "unsat\n")


def test_a_mistake_is_reported_before_any_answer(cli):
    result = cli("solve", "-e", "(check-sat)\n(declare-const n Int)")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "line 2, column 18: integers are unsupported" in result.stderr
