//! Pieces must never add up to a proof while one bad marking is reachable.

use cl_core::grammar::Grammar;
use cl_core::lower;
use cl_core::system::System;
use cl_testkit::{Rng, corpus, random_design, seeds};

use super::pieces;
use crate::budget::Budget;
use crate::lazy::testing::Acceptor;

/// Takes random markings as the only reachable one, in turn. Counts the bad ones, and the others for
/// which the pieces made a proof.
fn try_markings(spec: &str, trees: usize, markings: usize) -> (usize, usize) {
    let (system, budget, mut rng) = (System::parse(spec).unwrap(), Budget::default(), Rng::new(0));
    let (mut bad, mut proved) = (0, 0);
    for check in system.checks() {
        let grammar = Grammar::of_check(&system, check).unwrap();
        let goals = lower::goals(grammar.system(), &check.property).unwrap_or_default();
        for tree in grammar.trees().map_while(Result::ok).take(trees) {
            let unfolding = tree.unfold(&grammar);
            let instance = &unfolding.instance;
            let own = |c| instance.type_of(c).behaviour.reachable_from(instance.local_starts(c));
            for _ in (0..markings).filter(|_| instance.size() <= 8) {
                let Some(mut pieces) = pieces(&grammar, &goals) else { break };
                let marking =
                    (0..instance.size()).map(|c| rng.pick(&Vec::from_iter(own(c).iter())));
                let marking = Vec::from_iter(marking);
                let is_bad = goals.iter().any(|goal| goal.witness(instance, &marking).is_some());
                bad += usize::from(is_bad);
                while let Some(piece) = pieces.next(&budget).unwrap() {
                    let mut acceptor = Acceptor::new(&grammar, &piece.target, &budget).unwrap();
                    if !acceptor.accepts(&tree, &unfolding, &marking).unwrap()
                        && pieces.is_proved_by_latest()
                    {
                        assert!(!is_bad, "{spec}\n{} at {marking:?}", check.name);
                        proved += 1;
                        break;
                    }
                }
            }
        }
    }
    (bad, proved)
}

#[test]
fn no_frozen_component_is_peeled() {
    let designs = seeds(30).map(|seed| random_design(seed).to_string());
    let specs = designs.chain([corpus::read("faults/ordered_locks_5.cl")]);
    let (bad, proved): (Vec<usize>, Vec<usize>) =
        specs.map(|spec| try_markings(&spec, 2, 4)).unzip();
    assert!(
        bad.iter().sum::<usize>() > 5 && proved.iter().sum::<usize>() > 5,
        "{bad:?} {proved:?}"
    );
}

#[test]
fn a_marking_has_each_part_of_its_patterns() {
    let chain = "Pass(a, b) * Pass(b, c) * Pass(c, d) * Pass(d, e) * Pass(e, f)";
    let spec = format!(
        "component S {{ states off, on; off -p-> on; on -q-> off; }} interaction Pass(S.p, S.q);
        rule Row<0>(x) <- S(x);
        rule Row<k + 1>(x) <- exists y. S(x) * Pass(x, y) * Row<k>(y);
        rule Line() <- exists x. Row<6>(x);
        prove ends: Line() never S@on(a) * {chain} * S@off(f);
        prove rest: Line() never S@on(a) * S@on(c) * S(d) * S(e) * S(f) * {chain} * all S@off;"
    );
    let (bad, proved) = try_markings(&spec, 1, 60);
    assert!(bad > 5 && proved > 5, "{bad} {proved}");
}
