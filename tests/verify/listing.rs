//! Rewriting trees, instances and nets, as the facade gives them.

use crate::{corpus_file, query};

#[test]
fn a_ring_has_one_tree_and_one_net_of_each_size() {
    let grammar = query(&corpus_file("suite/token_ring.cl"), "exclusion").grammar().unwrap();
    for (tree, size) in grammar.trees().map(Result::unwrap).zip(2..6) {
        let children: Vec<usize> = tree.nodes(&grammar).map(|(_, children)| children).collect();
        assert_eq!(children, [vec![1; size], vec![0]].concat());
        assert_eq!(tree.nodes(&grammar).last().unwrap().0, "Chain");
        let instance = tree.instance(&grammar);
        assert_eq!(instance.size(), size);
        assert_eq!(instance.net().places().count(), 2 * size);
        assert_eq!(instance.net().transitions().count(), size);
    }
}
