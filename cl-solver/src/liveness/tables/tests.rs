//! Plants wrong rules, claims and rankings, each of which the checker must refuse.

use cl_core::lower::Steps;
use cl_core::system::LocalId;

use super::*;
use crate::lazy::Target;
use crate::liveness::certificate::{Argument, Bounds, End, Quantity, Rule};
use crate::liveness::words::unproved;
use crate::prover::Event;

/// Grants every claim, so that only the checker stands between a wrong argument and a proof.
struct Credulous;

impl Safety for Credulous {
    fn decide(&self, _: &Property, _: u64) -> Result<Answer, Exhausted> {
        Ok(Answer::Unreachable(Proof::empty()))
    }

    fn exclude(
        &self,
        _: &dyn Fn(&Grammar, &Budget) -> Result<Target, Exhausted>,
        _: u64,
    ) -> Result<Answer, Exhausted> {
        Ok(Answer::Open)
    }
}

/// Runs `then` on a `forever` check.
fn with_question<T>(spec: &str, check: &str, then: impl FnOnce(Question, &Budget) -> T) -> T {
    let system = System::parse(spec).unwrap();
    let check = system.check(check).unwrap();
    let (system, budget) = (&system.for_check(check), &Budget::default().within_work(20_000_000));
    let (grammar, property) = (&Grammar::new(system, &check.sentence).unwrap(), &check.property);
    let Property::Forever(pattern) = property else { panic!("it is not a `forever`") };
    let written = (system, property);
    then(Question { grammar, pattern, written, flagged: None, symmetry: true }, budget)
}

/// Runs `then` on the prover of a `forever` check, whose graph `misread` changes first.
fn with_misreading_prover<T>(
    spec: &str,
    check: &str,
    misread: impl FnOnce(&mut Graph),
    then: impl FnOnce(ByLimit) -> T,
) -> T {
    with_question(spec, check, |question, budget| {
        let (mut graph, claims) = TableClaims::new(question, &Credulous, budget).unwrap();
        misread(&mut graph);
        let (pattern, names) = (question.pattern.clone(), Box::new(question.names()));
        then(ByLimit::new(graph, pattern, Box::new(claims), names, budget).unwrap())
    })
}

fn with_prover<T>(spec: &str, check: &str, then: impl FnOnce(ByLimit) -> T) -> T {
    with_misreading_prover(spec, check, |_| {}, then)
}

fn corpus(file: &str) -> String {
    cl_testkit::corpus::read(&format!("live/{file}.cl"))
}

const COINS: &str = "
    component Coin { states heads, tails; heads -up-> tails; tails -down-> heads; }
    interaction Two(any Coin.up, any Coin.up, any Coin.down);
    prove ends: repeat 1.. { Coin(_) } never forever if count(Coin@heads) >= 2 && count(Coin@tails) >= 1;";

/// Between them, their arguments have each rule but the wiring.
fn true_checks() -> Vec<(String, &'static str)> {
    let rows = [
        ("spin_lock", "progress"),
        ("fairness", "one_or_another"),
        ("fairness", "strong_is"),
        ("hand_off", "handed"),
        ("peterson", "served"),
        ("dijkstra_ring", "circulates"),
    ];
    let rows = rows.into_iter().map(|(file, check)| (corpus(file), check));
    rows.chain([(COINS.to_owned(), "ends")]).collect()
}

/// The argument with one thing wrong, in each way, and the name of what is wrong.
fn spoilt(argument: &Argument) -> Vec<(&'static str, Argument)> {
    let mut all = Vec::new();
    for (at, rule) in argument.rules.iter().enumerate() {
        let mut plant = |name, rule: Option<Rule>| {
            let mut wrong = argument.clone();
            wrong.rules.splice(at..=at, rule);
            all.push((name, wrong));
        };
        match rule {
            // The rules that pin a lone component are there whether they are needed or not.
            Rule::Unreached(Subject::Member(_), _) => {}
            Rule::Unreached(..) => plant("a missing rule", None),
            Rule::Ranking(weights) => {
                let negated =
                    weights.iter().map(|&(role, quantity, weight)| (role, quantity, -weight));
                plant("a wrong ranking", Some(Rule::Ranking(negated.collect())));
                plant("a wrong ranking", Some(Rule::Ranking(vec![(0, Quantity::Sum(0), 1)])));
            }
            Rule::Pin(ty, because) => {
                for (name, wrong) in spoilt(because) {
                    plant(name, Some(Rule::Pin(*ty, wrong)));
                }
            }
        }
    }
    let mut plant = |name, end| all.push((name, Argument { end, ..argument.clone() }));
    if let End::Split(role, cases) = &argument.end {
        plant("an unproved end", End::Unreached);
        plant("an unproved wiring", End::Wiring(Vec::new()));
        plant("a split on the rest", End::Split(0, cases.clone()));
        for at in 0..cases.len() {
            plant("a missing case", End::Split(*role, [&cases[..at], &cases[at + 1..]].concat()));
            for (name, wrong) in spoilt(&cases[at].1) {
                let mut cases = cases.clone();
                cases[at].1 = wrong;
                plant(name, End::Split(*role, cases));
            }
        }
    }
    all
}

#[test]
fn a_wrong_rule_or_ranking_is_refused() {
    let mut planted = std::collections::BTreeSet::new();
    for (spec, check) in true_checks() {
        with_prover(&spec, check, |prover| {
            let (certificate, claims, mut checker) = prover.into_unchecked();
            assert!(checker.check(&certificate, &claims).unwrap().is_ok(), "{check}");
            assert!(
                checker.check(&certificate[1..].to_vec(), &claims).unwrap().is_err(),
                "{check}"
            );
            for (name, wrong) in spoilt(&certificate[0].1) {
                let mut certificate = certificate.clone();
                certificate[0].1 = wrong;
                assert!(checker.check(&certificate, &claims).unwrap().is_err(), "{check}: {name}");
                planted.insert(name);
            }
        });
    }
    assert_eq!(planted.len(), 6, "{planted:?}");
}

#[test]
fn a_claim_that_is_missing_or_says_too_little_is_refused() {
    let mut planted = 0;
    for (spec, check) in true_checks() {
        with_prover(&spec, check, |prover| {
            let (certificate, claims, mut checker) = prover.into_unchecked();
            for claim in &claims {
                let mut weaker = vec![claim.clone(); 2];
                // The first leaves out a local state, and the second has a component too many.
                let last = weaker[0].members.last_mut().map(|member| &mut member.locals);
                let first = last.as_ref().and_then(|locals| locals.first());
                match last.zip(first) {
                    Some((locals, first)) => *locals = &*locals - &LocalSet::of(first),
                    None => weaker[0].rest[0].locals = LocalSet::of(LocalId::new(0)),
                }
                weaker[1].members.push(claim.rest[0].clone());
                for instead in weaker.iter().filter(|&each| each != claim).map(Some).chain([None]) {
                    instead.inspect(|each| _ = checker.prove(each, u64::MAX));
                    let others = claims.iter().filter(|&each| each != claim).chain(instead);
                    let verdict =
                        checker.check(&certificate, &Vec::from_iter(others.cloned())).unwrap();
                    assert!(verdict.is_err(), "{check}: {claim:?} as {instead:?}");
                    planted += 1;
                }
            }
        });
    }
    assert!(planted > 50, "{planted}");
}

#[test]
fn a_prover_that_misreads_the_spec_is_refused() {
    fn moves(graph: &mut Graph) -> impl Iterator<Item = &mut crate::liveness::graph::Move> {
        graph.types.iter_mut().flat_map(|ty| &mut ty.moves)
    }
    type Misreading = fn(&mut Graph);
    let misreadings: [(&str, &str, Misreading); 4] = [
        // It overlooks an interaction.
        ("spin_lock", "starves", |graph| _ = graph.transitions.remove(2)),
        // It takes a busy loop for optional, so that it would not count as being scheduled.
        ("fairness", "a_busy_loop_is", |graph| moves(graph).for_each(|m| m.is_optional = true)),
        // It takes a step that is enabled now and then for one that is always enabled.
        ("fairness", "weak_is_not_enough", |graph| {
            let tests = graph.transitions.iter_mut().flat_map(|each| &mut each.tests);
            tests.for_each(|test| test.surely = LocalSet::below(16));
        }),
        // It takes a move that goes round for one that cannot.
        ("retry", "endless", |graph| moves(graph).for_each(|m| m.to = m.to.max(m.from))),
    ];
    let mut refused = 0;
    for (file, check, misread) in misreadings {
        with_misreading_prover(&corpus(file), check, misread, |mut prover| {
            loop {
                match prover.step() {
                    Ok(Event::Proved(_)) => panic!("{file}::{check} is proved"),
                    Ok(Event::Disagreed(_)) => break refused += 1,
                    Ok(Event::Stuck(_)) | Err(_) => break,
                    Ok(_) => {}
                }
            }
        });
    }
    assert!(refused >= 3, "{refused}");
}

/// The walker can pass only while the gate is open, and the gate opens and shuts for ever.
fn gate(walker: &str, pass: &str) -> String {
    format!(
        "component Gate {{ states shut, open; shut -> open; open -> shut; {pass} open -pass-> open; }}
         component Walker {{ states waiting, past; {walker} }}
         interaction Pass(any Walker.pass, any Gate.pass);
         prove passes: Gate@shut(_) * Walker@waiting(_) never forever Walker@waiting(_);"
    )
}

/// In each wrong spec the walker can wait for ever. The argument for the right one is planted on it.
#[test]
fn an_argument_that_needs_a_fair_move_is_refused_where_that_promises_less() {
    let right = gate("fair waiting -pass-> past;", "");
    let (certificate, claims) = with_prover(&right, "passes", |prover| {
        let (certificate, claims, _) = prover.into_unchecked();
        (certificate, claims)
    });
    let is_accepted = |spec: &str| {
        with_question(spec, "passes", |question, budget| {
            let (_, mut checker) = TableClaims::new(question, &Credulous, budget).unwrap();
            claims.iter().for_each(|claim| _ = checker.prove(claim, u64::MAX));
            checker.check(&certificate, &claims).unwrap().is_ok()
        })
    };
    assert!(is_accepted(&right));
    for wrong in [
        // No move is `fair`.
        gate("waiting -pass-> past;", ""),
        // Only the partner's move is.
        gate("waiting -pass-> past;", "fair"),
        // The `fair` move can be taken without leaving.
        gate("fair on pass; waiting -pass-> past;", ""),
    ] {
        assert!(!is_accepted(&wrong), "{wrong}");
    }
}

#[test]
fn a_claim_that_is_left_open_is_told_plainly() {
    with_question(&corpus("spin_lock"), "progress", |question, budget| {
        let (graph, _) = TableClaims::new(question, &Credulous, budget).unwrap();
        let bounds = |ty: usize| Bounds {
            ty: ComponentTypeId::new(ty),
            locals: graph.types[ty].locals.clone(),
            disabled: Vec::new(),
        };
        let mut rest = vec![bounds(0), bounds(1)];
        rest[1].disabled.push((Steps::OwnedAndDue, LocalSet::of(LocalId::new(1))));
        let claim = Claim { binding: Vec::new(), members: vec![bounds(0); 2], rest, link: None };
        let note = unproved(&claim, &graph, &question.names());
        assert_eq!(
            Vec::from_iter(note.lines().skip(1).map(str::trim)),
            [
                "a Lock",
                "another Lock",
                "every Thread, with no due step enabled while in `@spinning`"
            ]
        );
    });
}
