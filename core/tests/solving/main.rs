//! Engines and transformations against truth tables, alone and combined.
//! `PRENEX_ROUNDS` multiplies the number of formulas.

mod generate;
mod oracle;

use fastrand::Rng;
use oracle::Oracle;
use prenex_core::budget::{Budget, Stop};
use prenex_core::convert::Encoding;
use prenex_core::engines::{ENGINES, Options, Search};
use prenex_core::formula::{Circuit, Player};
use prenex_core::instance::Instance;
use prenex_core::preprocess::{self, TECHNIQUES, Technique};
use prenex_core::strategy::Witness;

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("PRENEX_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

fn formula(random: &mut Rng, vars: usize) -> Instance {
    match random.u32(..3) {
        0 => Instance::from_circuit(generate::circuit(random, vars)),
        _ => Instance::from_matrix(generate::matrix(random, vars)),
    }
}

fn judged_formula(random: &mut Rng) -> (Instance, Oracle) {
    let vars = random.usize(3..14);
    if random.u32(..3) == 0 {
        let circuit = generate::circuit(random, vars);
        return (Instance::from_circuit(circuit.clone()), Oracle::new(circuit));
    }
    let matrix = generate::matrix(random, vars);
    let oracle = Oracle::new(Circuit::from_matrix(&matrix));
    (Instance::from_matrix(matrix), oracle)
}

fn options(random: &mut Rng, witness: Witness) -> Options {
    Options {
        witness,
        seed: random.u64(..3),
        expands: random.bool(),
        generalizes: random.bool(),
        looks_ahead: random.bool(),
        learns_dependencies: random.bool(),
        follows_prefix: random.bool(),
        node_limit: 20_000,
    }
}

/// Runs to the end, for half of the seeds with a pause at every opportunity.
fn finish(
    engine: &str,
    instance: &Instance,
    options: Options,
    pauses: bool,
) -> (Option<Player>, Search) {
    let mut search = Search::new(engine, instance, options).unwrap();
    let budget = Budget::new(if pauses { 0.0 } else { 0.001 }, Stop::default());
    loop {
        if let Ok(winner) = search.run(&budget) {
            return (winner, search);
        }
        assert!(search.steps() < 200_000, "{engine} makes no progress with {options:?}");
    }
}

/// Checks verdict, move and strategy. Both players must win some formulas.
fn check(
    count: u64,
    engine: Option<&str>,
    transform: impl Fn(&mut Rng, Instance, Witness) -> Instance,
) {
    let mut wins = [0, 0];
    for seed in seeds(count) {
        let random = &mut Rng::with_seed(seed);
        let (input, oracle) = judged_formula(random);
        for witness in [Witness::Move, Witness::Strategy] {
            let engine = engine.unwrap_or(ENGINES[random.usize(..ENGINES.len())].0);
            let (instance, options) =
                (transform(random, input.clone(), witness), options(random, witness));
            let (Some(winner), search) = finish(engine, &instance, options, random.bool()) else {
                assert!(
                    ["determinize", "expansion"].contains(&engine),
                    "{engine} gave up on seed {seed}"
                );
                continue;
            };
            let context = format!("seed {seed}, {engine}, {options:?}");
            assert_eq!(winner, oracle.winner, "{context}");
            assert!(oracle.accepts_move(search.winning_move()), "move: {context}");
            assert!(
                witness == Witness::Move || oracle.accepts_strategy(search.strategy().unwrap()),
                "strategy: {context}"
            );
            wins[winner as usize] += 1;
        }
    }
    assert!(wins.iter().all(|&won| won > count / 20), "{wins:?}");
}

fn preprocessed(
    random: &mut Rng,
    instance: &Instance,
    techniques: Vec<Technique>,
    witness: Witness,
) -> Instance {
    let (expansion_step, expansion_total) = (random.usize(..150), random.usize(..1000));
    let options = preprocess::Options { techniques, expansion_step, expansion_total, witness };
    instance.preprocess(&options, &Budget::unlimited())
}

fn any_transformations(random: &mut Rng, mut instance: Instance, witness: Witness) -> Instance {
    let budget = Budget::unlimited();
    for _ in 0..random.u32(1..5) {
        instance = match random.u32(..5) {
            0 => instance.recover_gates(random.bool(), &budget),
            1 => instance.simplify(random.bool(), &budget),
            2 => {
                instance
                    .to_clauses(Encoding {
                        both_directions: random.bool(),
                        innermost: random.bool(),
                    })
                    .0
            }
            _ => {
                let techniques =
                    TECHNIQUES.iter().map(|&(_, t)| t).filter(|_| random.bool()).collect();
                preprocessed(random, &instance, techniques, witness)
            }
        };
    }
    instance
}

#[test]
fn each_engine_alone_wins_as_the_truth_table_does() {
    for (engine, _) in ENGINES {
        check(600, Some(engine), |_, instance, _| instance);
    }
}

#[test]
fn each_technique_alone_changes_formulas_and_is_undone() {
    for (name, technique) in TECHNIQUES {
        let changed = std::cell::Cell::new(0);
        check(400, Some("abstraction"), |random, instance, witness| {
            let result = preprocessed(random, &instance, vec![technique], witness);
            let plain = preprocessed(random, &instance, Vec::new(), witness);
            changed.set(changed.get() + u32::from(result.size() != plain.size()));
            result
        });
        assert!(changed.get() >= 5, "{name} hardly ever applied");
    }
}

#[test]
fn all_techniques_together_are_undone() {
    check(1000, None, |random, instance, witness| {
        preprocessed(random, &instance, TECHNIQUES.map(|(_, t)| t).into(), witness)
    });
}

#[test]
fn gate_recovery_is_undone() {
    check(1000, Some("circuit"), |random, instance, _| {
        let encoding = Encoding { both_directions: random.bool(), innermost: random.bool() };
        instance.to_clauses(encoding).0.recover_gates(random.bool(), &Budget::unlimited())
    });
}

#[test]
fn circuit_simplification_is_undone() {
    check(1000, Some("circuit"), |random, instance, _| {
        instance.simplify(random.bool(), &Budget::unlimited())
    });
}

#[test]
fn chains_of_transformations_are_undone() {
    check(2000, None, any_transformations);
}

#[test]
fn engines_agree_on_formulas_too_big_for_a_table() {
    let mut most_steps = 0;
    for seed in seeds(150) {
        let random = &mut Rng::with_seed(seed);
        let vars = random.usize(20..50);
        let input = formula(random, vars);
        let mut winners = Vec::new();
        for (engine, _) in ENGINES {
            for instance in
                [input.clone(), any_transformations(random, input.clone(), Witness::Move)]
            {
                let mut search =
                    Search::new(engine, &instance, options(random, Witness::Move)).unwrap();
                winners.extend(
                    search
                        .run(&Budget::new(0.2, Stop::default()))
                        .ok()
                        .flatten()
                        .map(|w| (engine, w)),
                );
                most_steps = most_steps.max(search.steps());
            }
        }
        assert!(winners.windows(2).all(|pair| pair[0].1 == pair[1].1), "seed {seed}: {winners:?}");
    }
    assert!(most_steps > 500);
}
