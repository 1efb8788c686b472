//! Random small formulas. Each is also written out for MONA directly, so that a mistake in how
//! formulas are stored or printed cannot cancel one in how they are decided.

use std::collections::BTreeSet;

use cl::wsks::{Formula, Logic, NodeVariable, SetVariable, Store, Term};
use cl_testkit::{Rng, seeds};

use crate::{model, mona};

/// The variables are `x0`, `x1`, … and `S0`, `S1`, ….
const VARIABLES: usize = 3;

/// A formula and its text.
type Both<'a> = (Formula<'a>, String);

struct Writer<'a> {
    logic: &'a Logic,
    nodes: [NodeVariable; VARIABLES],
    sets: [SetVariable; VARIABLES],
    rng: Rng,
}

impl<'a> Writer<'a> {
    fn term(&self, base: Option<usize>, steps: &[u8]) -> (Term, String) {
        let words = self.logic.arity() == 1;
        let root = (Term::ROOT, if words { "0" } else { "root" }.to_owned());
        let start = base.map_or(root, |i| (self.nodes[i].into(), format!("x{i}")));
        steps.iter().fold(start, |(term, text), &step| {
            (term.child(step), if words { text + "+1" } else { format!("{text}.{step}") })
        })
    }

    fn random_term(&mut self) -> (Term, String) {
        let base = self.rng.chance(85).then(|| self.rng.below(VARIABLES));
        let arity = self.logic.arity().into();
        // A step of a ternary tree is up to three for MONA, which is slow on long terms.
        let length = self.rng.pick(&[0, 0, 0, 0, 1, 1, 1, if arity > 2 { 0 } else { 2 }]);
        let steps: Vec<u8> = (0..length).map(|_| self.rng.below(arity) as u8).collect();
        self.term(base, &steps)
    }

    fn atom(&mut self) -> Both<'a> {
        let (term, text) = self.random_term();
        if self.rng.chance(60) {
            let i = self.rng.below(VARIABLES);
            return (self.logic.member(term, self.sets[i]), format!("{text} in S{i}"));
        }
        let (other, other_text) = self.random_term();
        (self.logic.equal(term, other), format!("{text} = {other_text}"))
    }

    fn formula(&mut self, depth: usize) -> Both<'a> {
        if depth == 0 || self.rng.chance(10) {
            return self.atom();
        }
        let (logic, i) = (self.logic, self.rng.below(VARIABLES));
        let (a, left) = self.formula(depth - 1);
        match self.rng.below(12) {
            0 => (!a, format!("~({left})")),
            1 => (logic.exists([self.nodes[i]], a), format!("ex1 x{i}: {left}")),
            2 | 3 => (logic.forall([self.nodes[i]], a), format!("all1 x{i}: {left}")),
            4 => (logic.exists([self.sets[i]], a), format!("ex2 S{i}: {left}")),
            5 => (logic.forall([self.sets[i]], a), format!("all2 S{i}: {left}")),
            choice => {
                let (b, right) = self.formula(depth - 1);
                let binary = [(a | b, "|"), (a.implies(b), "=>"), (a.iff(b), "<=>"), (a & b, "&")];
                let (formula, operator) = binary[(choice - 6).min(3)];
                (formula, format!("({left}) {operator} ({right})"))
            }
        }
    }

    /// The variables have the values of the store.
    fn pinned(&self, store: &Store) -> Both<'a> {
        let logic = self.logic;
        let equal = |i: usize, path: &[u8]| {
            let (term, text) = self.term(None, path);
            (logic.equal(self.nodes[i], term), format!("x{i} = {text}"))
        };
        let mut parts: Vec<Both> =
            (0..VARIABLES).map(|i| equal(i, &store.node(self.nodes[i]))).collect();
        for (i, &set) in self.sets.iter().enumerate() {
            let (members, texts): (Vec<_>, Vec<_>) =
                store.set(set).iter().map(|p| equal(0, p)).unzip();
            let exact = logic.member(self.nodes[0], set).iff(logic.any(members));
            let text: String = texts.iter().map(|text| format!(" | {text}")).collect();
            let text = format!("(all1 x0: x0 in S{i} <=> (false{text}))");
            parts.push((logic.forall([self.nodes[0]], exact), text));
        }
        let (formulas, texts): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        (logic.all(formulas), texts.join(" & "))
    }

    /// How many nodes the values and their ancestors cover.
    fn size(&self, store: &Store) -> usize {
        let members = self.sets.iter().flat_map(|&set| store.set(set));
        let paths: Vec<Vec<u8>> =
            self.nodes.iter().map(|&x| store.node(x)).chain(members).collect();
        let prefixes = paths.iter().flat_map(|path| (0..=path.len()).map(|n| &path[..n]));
        prefixes.collect::<BTreeSet<_>>().len()
    }

    /// The values and their ancestors cover at most so many nodes.
    fn at_most(&self, size: usize) -> String {
        let nodes = (0..size).map(|i| format!("n{i}")).collect::<Vec<_>>().join(", ");
        let values: String = (0..VARIABLES).map(|i| format!(" & x{i} in T & S{i} sub T")).collect();
        let child = if self.logic.arity() == 1 { "p+1 in T" } else { "p.0 in T | p.1 in T" };
        format!("ex2 T: (ex1 {nodes}: T = {{{nodes}}}) & (all1 p: ({child}) => p in T){values}")
    }

    /// MONA has no syntax of its own for κ > 2.
    fn mona_satisfies(&self, (formula, text): &Both<'_>) -> bool {
        mona::is_satisfiable(&match self.logic.arity() {
            arity @ ..=2 => format!("ws{arity}s; var1 x0, x1, x2; var2 S0, S1, S2; {text};"),
            _ => formula.to_mona(),
        })
    }
}

fn agree(arity: u8, cases: u64) {
    let mut outcomes = [0; 2];
    for seed in seeds(cases) {
        let logic = Logic::new(arity);
        let nodes = std::array::from_fn(|i| logic.node_variable(format!("x{i}")));
        let sets = std::array::from_fn(|i| logic.set_variable(format!("S{i}")));
        let mut writer = Writer { logic: &logic, nodes, sets, rng: Rng::new(seed) };
        let depth = if arity > 2 { 3 } else { 4 };
        let ((a, left), (b, right)) = (writer.formula(depth), writer.formula(depth));
        let both = (a & !b, format!("({left}) & ~({right})"));
        let (formula, text) = &both;

        let store = model(*formula);
        outcomes[usize::from(store.is_some())] += 1;
        assert_eq!(mona::is_satisfiable(&formula.to_mona()), store.is_some(), "{seed}: {formula}");
        let Some(store) = store else {
            assert!(!writer.mona_satisfies(&both), "{seed}: {text}");
            continue;
        };
        let (values, values_text) = writer.pinned(&store);
        let pinned = (values & *formula, format!("{values_text} & {text}"));
        assert!(writer.mona_satisfies(&pinned), "{seed}: {values_text} is no model of {text}");
        if let (1..=2, size @ 2..=4) = (arity, writer.size(&store)) {
            let smaller = (*formula, format!("{text} & {}", writer.at_most(size - 1)));
            assert!(!writer.mona_satisfies(&smaller), "{seed}: {values_text} is not least: {text}");
        }
    }
    assert!(outcomes.iter().all(|&count| count > 0), "{outcomes:?}");
}

#[test]
fn mona_agrees_on_words() {
    agree(1, 150);
}

#[test]
fn mona_agrees_on_binary_trees() {
    agree(2, 150);
}

#[test]
fn mona_agrees_on_ternary_trees() {
    agree(3, 40);
}
