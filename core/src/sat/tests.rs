use super::{Light, Sat, Sink};
use crate::budget::Budget;
use crate::formula::{Lit, Var};

fn random_clause(random: &mut fastrand::Rng, vars: u32, length: usize) -> Vec<Lit> {
    (0..length).map(|_| Var(random.u32(..vars)).lit(random.bool())).collect()
}

#[test]
fn models_satisfy_and_cores_refute_as_clauses_and_assumptions_come() {
    let budget = Budget::unlimited();
    let mut hard_calls = 0;
    for seed in 0..40 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let vars = if seed < 3 { 220 } else { random.u32(5..120) };
        let (mut sat, mut oracle) = (Sat::default(), super::Cadical::default());
        (0..vars).for_each(|_| _ = sat.new_var());
        let mut clauses = Vec::new();
        for _ in 0..9 {
            for _ in 0..vars / 2 {
                clauses.push(random_clause(random, vars, 3));
                sat.add(&clauses[clauses.len() - 1]);
                oracle.add(&clauses[clauses.len() - 1]);
            }
            let assumptions = random_clause(random, vars, 3);
            if sat.solve(&assumptions, &budget).unwrap() {
                assert!(assumptions.iter().all(|&lit| sat.value(lit)));
                assert!(clauses.iter().all(|clause| clause.iter().any(|&lit| sat.value(lit))));
            } else {
                assert!(sat.core().iter().all(|lit| assumptions.contains(lit)));
                assert_eq!(oracle.solve(sat.core(), &budget), Ok(false));
            }
            hard_calls += u32::from(sat.was_hard);
        }
    }
    assert!(hard_calls > 0, "some call should reach CaDiCaL");
}

#[test]
fn the_light_solver_refutes_pigeonholes_through_clause_deletion() {
    let (pigeons, holes) = (9, 8);
    let sits = |pigeon: usize, hole: usize| Var::new(pigeon * holes + hole);
    let mut solver = Light::with_vars(pigeons * holes);
    for pigeon in 0..pigeons {
        solver.add(&Vec::from_iter((0..holes).map(|hole| sits(pigeon, hole).lit(true))));
        for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |hole| (other, hole)))
        {
            solver.add(&[sits(pigeon, hole).lit(false), sits(other, hole).lit(false)]);
        }
    }
    assert_eq!(solver.solve(&[], u64::MAX, &Budget::unlimited()), Some(false));
    assert!(solver.conflicts() > 2000);
}

#[test]
fn a_preference_does_not_change_a_forced_value() {
    let (mut solver, lit) = (Light::with_vars(1), Var(0).lit(true));
    solver.add(&[lit]);
    solver.prefer(!lit);
    assert_eq!(solver.solve(&[], 1, &Budget::unlimited()), Some(true));
    assert!(solver.value(lit));
}
