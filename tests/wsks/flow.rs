//! The formulas about one instance, against that instance and its Petri net.

use cl::Grammar;
use cl::instance::Place;
use cl::wsks::{Encoding, Tuple};
use cl_testkit::{random_spec, seeds};

use crate::corpus::rows;
use crate::{checks, model};

/// Flow holds of the pre- and post-set of each transition, and of nothing else.
fn assert_flow(grammar: &Grammar, trees: usize, context: &str) {
    let encoding = Encoding::new(grammar);
    let (logic, flow) = (encoding.logic(), encoding.flow());
    let mut mistakes = Vec::new();
    for tree in grammar.trees().take(trees).map(Result::unwrap) {
        let instance = tree.instance(grammar);
        let transitions = logic.any(instance.net().transitions().map(|transition| {
            let (pre, post): (Vec<Place>, Vec<Place>) =
                transition.pre().zip(transition.post()).unzip();
            encoding.exactly(&tree, &[(Tuple::Marking, &pre), (Tuple::Next, &post)])
        }));
        mistakes.push(!(encoding.exactly(&tree, &[]) & flow).iff(transitions));
    }
    if let Some(store) = model(logic.any(mistakes)) {
        let sets = [Tuple::Marking, Tuple::Next].map(|tuple| encoding.places(&store, tuple));
        panic!("Flow is wrong about {sets:?} in {:?} of\n{context}", encoding.tree(&store));
    }
}

#[test]
fn flow_is_the_net_in_the_corpus() {
    let mut rows: Vec<_> = ["suite/", "corners/"].into_iter().flat_map(rows).collect();
    // Those with variables are held against the net over their local states.
    rows.retain(|row| row.system.component_types().iter().all(|ty| ty.fields.is_empty()));
    rows.dedup_by(|a, b| a.system == b.system);
    for row in rows {
        assert_flow(&row.grammar(), 2, &row.name);
    }
}

#[test]
fn flow_is_the_net_in_random_specs() {
    for text in seeds(60).map(random_spec) {
        assert_flow(&checks(&text)[0].0, 3, &text);
    }
}

#[test]
fn a_tree_and_its_places_are_read_back_as_written() {
    for text in seeds(60).map(random_spec) {
        let grammar = &checks(&text)[0].0;
        let encoding = Encoding::new(grammar);
        for tree in grammar.trees().take(3).map(Result::unwrap) {
            let places: Vec<Place> = tree.instance(grammar).net().places().step_by(2).collect();
            let store = model(encoding.exactly(&tree, &[(Tuple::Start, &places)])).expect(&text);
            assert_eq!(encoding.places(&store, Tuple::Start), Some(places), "{text}");
            assert_eq!(encoding.tree(&store), Some(tree), "{text}");
        }
    }
}
