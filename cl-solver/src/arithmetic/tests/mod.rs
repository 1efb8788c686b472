//! Every answer here comes with a model or a certificate, and that is what is checked.

mod problem;

use cl_testkit::Rng;

pub(crate) use self::problem::Problem;
use self::problem::judge;
use super::{Answer, Formula, Formulas, Linear, Model, Solver, Substitution, Var, ranking};
use crate::budget::{Budget, Meter, Phase};

pub(crate) fn meter() -> Meter {
    Budget::default().meter(Phase::CrossCheck, "atoms")
}

fn decide(formulas: &mut Formulas, assumed: &[Formula]) -> Option<bool> {
    judge(&mut Solver::certifying(), formulas, &[], assumed)
}

#[test]
fn random_problems_get_a_model_or_a_certificate() {
    let (mut small, mut refuted, mut undecided) = (0, 0, Vec::new());
    for seed in cl_testkit::seeds(1_000) {
        let answer = std::panic::catch_unwind(|| {
            let mut problem = Problem::random(seed);
            (problem.decide(), problem.is_huge)
        });
        if let (answer, false) = answer.unwrap_or_else(|_| panic!("seed {seed}")) {
            small += 1;
            refuted += usize::from(answer == Some(false));
            undecided.extend(answer.is_none().then_some(seed));
        }
    }
    println!("of {small} without huge numbers, {refuted} are refuted; undecided: {undecided:?}");
    assert!(200 * undecided.len() <= small);
}

#[test]
fn one_solver_answers_a_series_of_questions() {
    for seed in cl_testkit::seeds(200) {
        let Problem { mut formulas, asserted: pool, .. } = Problem::random(seed);
        let (mut rng, mut solver) = (Rng::new(seed), Solver::certifying());
        let (mut asserted, mut assumed) = (Vec::new(), Vec::new());
        for _ in 0..15 {
            let pick = |rng: &mut Rng| rng.pick(&pool).negated_if(rng.chance(30));
            if rng.chance(15) {
                asserted.push(pick(&mut rng));
                solver.assert(asserted[asserted.len() - 1]);
            }
            assumed.truncate(rng.below(assumed.len() + 1));
            (0..rng.below(5)).for_each(|_| assumed.push(pick(&mut rng)));
            if rng.chance(30) {
                solver.check_within(&mut formulas, &assumed, 100, &mut meter()).unwrap();
            } else if judge(&mut solver, &mut formulas, &asserted, &assumed).is_none() {
                break;
            }
        }
    }
}

#[test]
fn unbounded_problems_without_a_whole_solution_end() {
    let mut f = Formulas::default();
    let [x, y, z] = [(); 3].map(|()| f.integer());
    let parity = [f.eq(x, y * 2), f.eq(x, z * 2 + 1)];
    let strip = [f.ge(x * 3 - y * 3, 1), f.le(x * 3 - y * 3, 2)];
    let residues = [f.ge(x - y * 6, 1), f.le(x - y * 6, 2), f.eq(x, z * 3)];
    // A thin triangle with no whole point, drawn out along the line x = y = z.
    let prism = [f.le(x * 3 - y * 3 + (z - y), 2), f.ge((x - y) * 3 - (z - y), 1), f.ge(z - y, 0)];
    for problem in [&parity[..], &strip, &residues, &prism] {
        assert_eq!(decide(&mut f, problem), Some(false));
    }
    let far = [f.eq(x * 1_000_003 - y * 999_983, 1), f.ge(x, 1_000_000_000)];
    assert_eq!(decide(&mut f, &far), Some(true));
}

#[test]
fn pigeons_do_not_fit_in_fewer_holes() {
    let mut f = Formulas::default();
    let pigeons: Vec<Var> = (0..6).map(|_| f.natural()).collect();
    let mut rules = Vec::new();
    for (at, &pigeon) in pigeons.iter().enumerate() {
        rules.push(f.lt(pigeon, 5));
        rules.extend(pigeons[..at].iter().map(|&other| f.ne(pigeon, other)));
    }
    assert_eq!(decide(&mut f, &rules), Some(false));
    assert_eq!(decide(&mut f, &rules[1..]), Some(true));
}

#[test]
fn an_overflow_gives_no_answer() {
    let mut f = Formulas::default();
    let chain: Vec<Var> = (0..5).map(|_| f.integer()).collect();
    let mut growing = vec![f.ge(chain[0], 1)];
    growing.extend(chain.windows(2).map(|pair| f.ge(pair[1], pair[0] * (1 << 60))));
    let mut solver = Solver::default();
    assert_eq!(solver.check(&mut f, &growing, &mut meter()), Ok(Answer::Overflow));
    assert!(matches!(solver.check(&mut f, &growing[..2], &mut meter()), Ok(Answer::Sat(_))));

    let cancelled = chain[0] * i64::MAX * 2 - chain[0] * i64::MAX * 2;
    let formula = f.le(cancelled, 0);
    assert_eq!(solver.check(&mut f, &[formula], &mut meter()), Ok(Answer::Overflow));
}

#[test]
fn a_substitution_goes_through_defined_terms() {
    let mut f = Formulas::default();
    let (x, y) = (f.integer(), f.integer());
    let (is_less, half) = (f.lt(x, y), f.quotient(x, 2));
    let term = f.choose(is_less, half, y) + f.max(x, y) * 3 + f.remainder(y, 3);
    let mut swap = Substitution::default();
    swap.set(x, y + 1);
    swap.set(y, x);
    let swapped = f.substitute_in(&term, &mut swap);
    for (a, b) in (-4..4).flat_map(|a| (-4..4).map(move |b| (a, b))) {
        let expected = Model::new([(x, b + 1), (y, a)]).value(&f, &term);
        assert_eq!(Model::new([(x, a), (y, b)]).value(&f, &swapped), expected);
    }
}

/// The shape of Houdini's questions: many guesses, and whether a step keeps them all.
#[test]
fn a_thousand_guesses_take_little_work() {
    let mut f = Formulas::default();
    let counts: Vec<Var> = (0..26).map(|_| f.natural()).collect();
    let mut guesses = Vec::new();
    for (at, &x) in counts.iter().enumerate() {
        for &y in &counts[at + 1..] {
            guesses.extend([f.le(x, y + 1), f.le(x, y), f.ne(x, y)]);
        }
    }
    let mut step = Substitution::default();
    counts[10..].iter().for_each(|&count| step.set(count, count + 1));
    let kept: Vec<Formula> = guesses.iter().map(|&guess| f.substitute(guess, &mut step)).collect();
    guesses.push(!f.and(kept));
    let mut meter = meter();
    assert_eq!(Solver::default().check(&mut f, &guesses, &mut meter), Ok(Answer::Unsat));
    assert!(meter.work() < 2_000_000, "{}", meter.work());
}

#[test]
fn a_ranking_lowers_exactly_the_steps_that_are_in_no_circulation() {
    for seed in cl_testkit::seeds(200) {
        let mut rng = Rng::new(seed);
        let places = rng.within(1..=5);
        let effects: Vec<Vec<(usize, i64)>> = (0..rng.within(1..=7))
            .map(|_| (0..3).map(|_| (rng.below(places), rng.pick(&[-2, -1, 0, 1]))).collect())
            .collect();
        let weights = ranking(places, &effects, &mut meter()).unwrap().unwrap();

        let mut f = Formulas::default();
        let uses: Vec<Var> = effects.iter().map(|_| f.natural()).collect();
        let mut changes = vec![Linear::default(); places];
        for (effect, &used) in effects.iter().zip(&uses) {
            effect.iter().for_each(|&(place, change)| changes[place] += used * change);
        }
        let cancelled: Vec<Formula> = changes.iter().map(|change| f.eq(change, 0)).collect();
        for (effect, &used) in effects.iter().zip(&uses) {
            let change: i64 = effect.iter().map(|&(place, change)| weights[place] * change).sum();
            let circulation = [&cancelled[..], &[f.ge(used, 1)]].concat();
            assert!(change <= 0, "seed {seed}");
            assert_eq!(decide(&mut f, &circulation), Some(change == 0), "seed {seed}");
        }
    }
}
