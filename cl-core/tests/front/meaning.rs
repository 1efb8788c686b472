//! What the tables say of `may`, `fair`, counts, and values in an interaction's brackets.

use cl_core::system::{
    Behaviour, ComponentTypeId, LabelId, LocalId, LocalMove, Match, Pattern, Property, System,
};

fn pairs(moves: impl Iterator<Item = LocalMove>) -> Vec<(usize, usize)> {
    moves.map(|m| (m.from.index(), m.to.index())).collect()
}

fn optional(behaviour: &Behaviour, label: LabelId) -> Vec<(usize, usize)> {
    pairs(behaviour.moves(label).iter().copied().filter(|&m| behaviour.is_optional(label, m)))
}

#[test]
fn a_move_is_optional_only_if_nothing_due_gives_it() {
    let system = System::parse(
        "component C { var n: 0..=2;
            may on z { n = 0 } on z if n == 1 { n = 0 }
            may on _ { n = 2 } fair on _ if n < 2 { n += 1 }
            fair on a(v: 0..=1) if n == 0 { n = v } }",
    )
    .unwrap();
    let behaviour = &system.component_types()[0].behaviour;
    let [z, a0, a1] = [2, 3, 4].map(LabelId::new);
    assert_eq!(optional(behaviour, z), [(0, 0), (2, 0)]);
    assert_eq!(optional(behaviour, LabelId::INTERNAL), [(0, 2), (2, 2)]);
    assert_eq!(optional(behaviour, a0), []);

    let [step, take] = behaviour.fair_moves() else { panic!("two moves are fair") };
    assert_eq!((step.written, pairs(step.moves.iter().map(|m| m.1))), (3, vec![(0, 1), (1, 2)]));
    assert_eq!((take.written, Vec::from_iter(take.moves.iter().map(|m| m.0))), (4, vec![a0, a1]));
}

const NODES: &str = "const K = 2; component Node { states down, up; var term: 0..=3; }";

fn property(bad: &str) -> (System, Property) {
    let system = System::parse(&format!("{NODES} prove p: Node(_) never {bad};")).unwrap();
    let property = system.checks()[0].property.clone();
    (system, property)
}

fn pattern(bad: &str) -> (System, Pattern) {
    match property(bad) {
        (system, Property::Pattern(pattern) | Property::Forever(pattern)) => (system, pattern),
        (_, other) => panic!("{other:?}"),
    }
}

#[test]
fn counts_and_sums_range_over_every_component() {
    // Down with the term 1, up with 1, and up with 3. The pattern matches the second.
    let marking = [1, 5, 7].map(|local| (ComponentTypeId::new(0), LocalId::new(local)));
    for (number, value) in [
        ("count(Node)", 3),
        ("count(Node@up)", 2),
        ("count(Node[term == l.term])", 2),
        ("count(Node@up[term > l.term || @down])", 1),
        ("sum(Node, term)", 5),
        ("sum(Node@up, min(term, K) + max(l.term, 0),)", 5),
        ("sum(Node, if @up { 0 } else { -term })", -1),
        ("count(Node) % K + sum(Node, term) / K", 3),
    ] {
        for wanted in [value, value + 1] {
            let (system, pattern) = pattern(&format!("Node(l) if {number} == {wanted}"));
            let found = Match { system: &system, marking: &marking, components: &[1] };
            assert_eq!(found.meets(&pattern.counting.unwrap()), wanted == value, "{number}");
        }
    }
}

#[test]
fn only_the_conjuncts_that_count_are_kept_apart() {
    let (system, mixed) = pattern("Node(a) * Node(b) if (a.term > 0 && count(Node) > K) && a != b");
    assert_eq!(mixed.condition, pattern("Node(a) * Node(b) if a.term > 0 && a != b").1.condition);
    assert_eq!(mixed.counting, pattern("if count(Node) > 2").1.counting);
    assert!(!system.uses_order());

    let (system, either) = property("forever Node(a) * Node(b) if a < b || count(Node) > 2");
    assert!(system.uses_order() && either.uses_order());
}

#[test]
fn a_condition_is_printed_as_it_was_written() {
    for condition in
        ["a.term + 1 >= K * (b.term - 1)", "!(a < b) && count(Node@up[term == a.term]) > K"]
    {
        let (_, pattern) = pattern(&format!("Node(a) * Node(b) if {condition}"));
        assert_eq!(pattern.written, condition);
    }
}

#[test]
fn starvation_has_a_filter_on_either_side() {
    let (_, starvation) = property("starvation of Node@down[term < K] until @up[term == 3]");
    let Property::Starvation { of, until } = starvation else { panic!("{starvation:?}") };
    assert!(
        of.locals.iter().map(LocalId::index).eq([0, 1]) && until.iter().map(LocalId::index).eq([7])
    );
}

#[test]
fn the_words_of_liveness_and_counting_are_names_too() {
    let system = System::parse(
        "const count = 1; const max = count;
         component if { states may, fair; var sum: 0..=max; may -> fair; may {may} -> may; fair -may-> fair; }
         component starvation { states of; }
         component std { on until; }
         component copy = std;
         prove a: if(_) never if(x);
         prove b: if(_) never if (count) * count(if) > max;
         prove c: if(_) never if@may(x) if x.sum == max(max, count);
         prove d: if(_) never starvation(of);
         prove e: if(_) never starvation of starvation@of until [false];",
    )
    .unwrap();
    let atoms = system.checks().iter().map(|check| match &check.property {
        Property::Pattern(pattern) => Some(pattern.components.len()),
        _ => None,
    });
    assert!(atoms.eq([Some(1), Some(0), Some(1), Some(1), None]));
    assert_eq!(
        optional(&system.component_types()[0].behaviour, LabelId::INTERNAL),
        [(0, 0), (1, 1)]
    );
}

#[test]
fn a_constant_or_an_enum_value_in_an_interaction_means_that_value() {
    let cases = |parts: &str, with: &str| {
        let system = System::parse(&format!(
            "const KEY = 3; const ON = true; enum Size {{ Small, Large }} enum Rate {{ Large, Tiny }}
             component C {{ on n(v: 0..=4); on b(v: bool); on s(v: Size); on none; }}
             interaction I({parts}); prove p {with}: C(_) never deadlock;"
        ))
        .unwrap();
        let tables = system.for_check(&system.checks()[0]);
        Vec::from_iter(tables.interaction_types()[0].cases.iter().map(|case| case.values.clone()))
    };
    assert_eq!(cases("any C.n(KEY), any C.n(KEY)", ""), [[3]]);
    assert_eq!(cases("any C.n(KEY)", "with KEY = 1"), [[1]]);
    assert_eq!(cases("any C.n(KEY)", "with KEY = 9"), [[0]; 0]);
    assert_eq!(cases("any C.b(ON), any C.b(off)", ""), [[1, 0], [1, 1]]);
    assert_eq!(cases("any C.s(Small)", ""), [[0]]);
    assert_eq!(cases("any C.s(Large)", ""), [[1]]);
    assert_eq!(cases("any C.none, all C.n(KEY)", ""), [[3]]);
}
