//! Grammars whose trees are hard to list: cycles, gaps, ambiguity, and sheer size.

use super::TooLarge;
use crate::grammar::Grammar;
use crate::system::System;

fn grammar(rules: &str, sentence: &str) -> Grammar {
    let text = format!(
        "component N {{ states a, b, c, d; a -p-> a; }} interaction I(N.p, N.p);
         {rules} prove it: {sentence} never deadlock;"
    );
    let system = System::parse(&text).unwrap_or_else(|errors| panic!("{errors:?}"));
    Grammar::new(&system, &system.checks()[0].sentence).unwrap()
}

fn sizes(grammar: &Grammar, count: usize) -> Vec<usize> {
    grammar.trees().take(count).map(|tree| tree.unwrap().instance(grammar).size()).collect()
}

const DOUBLING: &str = "rule T<0>() <- exists x. N(x); rule T<k + 1>() <- T<k>() * T<k>();";

#[test]
fn binary_trees_come_in_catalan_numbers() {
    let rules = "rule T(x) <- N(x);
                 rule T(x) <- exists l, r. N(x) * I(x, l) * I(r, x) * T(l) * T(r);";
    let grammar = grammar(rules, "exists x. T(x)");
    let expected = [vec![1], vec![3], vec![5; 2], vec![7; 5], vec![9; 14], vec![11]].concat();
    assert_eq!(sizes(&grammar, expected.len()), expected);
    assert!(!grammar.is_finite());
    assert_eq!(grammar.instance_of_size(100_000), Ok(None));
    assert_eq!(grammar.instance_of_size(100_001).unwrap().unwrap().size(), 100_001);
}

#[test]
fn cycles_that_add_nothing_give_each_permutation_once() {
    let rules = "rule P(w, x, y, z) <- N@a(w) * N@b(x) * N@c(y) * N@d(z);
                 rule P(w, x, y, z) <- P(x, w, y, z) * E();
                 rule P(w, x, y, z) <- E() * Q(x, y, z, w);
                 rule Q(w, x, y, z) <- P(w, x, y, z);
                 rule E() <- emp; rule E() <- E() * E();";
    let grammar = grammar(rules, "exists w, x, y, z. P(w, x, y, z) * I(w, x) * I(x, y) * I(y, z)");
    assert!(grammar.is_finite());
    assert_eq!(grammar.trees().count(), 24);
    assert_eq!(grammar.instances().count(), 24);
}

#[test]
fn trees_without_components_differ_by_their_interactions() {
    let rules = "rule W(&x, &y) <- emp; rule W(&x, &y) <- I(x, y); rule W(&x, &y) <- W(y, x);";
    let grammar = grammar(rules, "exists x, y. N(x) * N(y) * W(x, y)");
    assert_eq!(grammar.instances().count(), 3);
}

#[test]
fn a_size_of_zero_is_a_size() {
    let rules = "rule C() <- emp; rule C() <- exists x, y. N(x) * N(y); rule C() <- C() * C();";
    assert_eq!(sizes(&grammar(rules, "C()"), 4), [0, 2, 4, 6]);
}

#[test]
fn an_associative_rule_gives_one_tree_of_each_size() {
    let bag = grammar("rule C() <- exists x. N(x); rule C() <- C() * C();", "C()");
    let rules = "rule C(x, y) <- N(x) * N(y);
                 rule C(x, z) <- exists m, n. C(x, m) * I(m, n) * C(n, z);";
    let chain = grammar(rules, "exists x, y. C(x, y)");
    assert!(sizes(&bag, 50).into_iter().eq(1..=50));
    assert!(sizes(&chain, 50).into_iter().eq((2..=100).step_by(2)));
}

#[test]
fn a_rule_that_is_not_associative_keeps_all_its_trees() {
    let rules = "rule C(x) <- N(x); rule C(x) <- exists y. C(x) * I(x, y) * C(y);";
    assert_eq!(sizes(&grammar(rules, "exists x. C(x)"), 10), [1, 2, 3, 3, 4, 4, 4, 4, 4, 5]);
}

#[test]
fn equal_instances_are_listed_once() {
    let rules = "rule C() <- exists x. N(x); rule C() <- exists x. N(x) * C();";
    let grammar = grammar(rules, "C() * C()");
    let sizes: Vec<usize> = grammar.instances().take(4).map(|i| i.unwrap().size()).collect();
    assert_eq!(sizes, [2, 3, 4, 5]);
}

#[test]
fn a_gap_is_crossed_at_once_and_a_huge_instance_is_an_error() {
    let rules = format!("{DOUBLING} rule S() <- T<1>(); rule S() <- T<0>() * T<40>();");
    let grammar = grammar(&rules, "S()");
    let sizes: Vec<_> = grammar.instances().map(|i| i.map(|i| i.size())).collect();
    assert_eq!(sizes, [Ok(2), Err(TooLarge { size: (1 << 40) + 1 })]);
    assert_eq!(grammar.instance_of_size(1 << 39), Ok(None));
    assert_eq!(grammar.least_size_from((1 << 40) + 2), Ok(None));
}

#[test]
fn sizes_and_trees_past_every_integer_are_errors() {
    let huge = grammar(DOUBLING, "T<200>()");
    assert!(huge.is_finite());
    assert_eq!(huge.least_size(), usize::MAX);
    assert_eq!(huge.smallest_instance(), Err(TooLarge { size: usize::MAX }));

    let void = "rule E<0>() <- emp; rule E<k + 1>() <- E<k>() * E<k>();";
    let outcome = grammar(void, "exists x. N(x) * E<200>()").smallest_instance();
    assert!(matches!(outcome.map(|i| i.size()), Ok(1) | Err(TooLarge { size: 1 })));
}

#[test]
fn deep_grammars_need_no_stack_and_no_square_table() {
    let rules = "rule R<k>(x) <- N(x);
                 rule R<k + 1>(x) <- exists y. N(x) * I(x, y) * R<k>(y);";
    let grammar = grammar(rules, "exists x. R<45000>(x)");
    assert!(grammar.is_finite());
    assert_eq!(sizes(&grammar, 3), [1, 2, 3]);
    assert_eq!(grammar.instance_of_size(40_000).unwrap().unwrap().size(), 40_000);
    assert_eq!(grammar.instance_of_size(45_002), Ok(None));
}
