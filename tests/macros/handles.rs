//! Typed queries, and counterexamples read back in the generated types.

use std::time::Duration;

use cl::typed::State;
use cl::{Invariants, Reason, Verdict};
use line::{Link, LinkPort, Node, NodePort};

cl::cl! {
    /// A token travels down a line, and is dropped at the end.
    pub mod line;

    component Node {
        states
            /// It has no token.
            idle,
            has_token,
            dropped;
        idle -recv-> has_token;
        has_token -send-> idle;
        has_token -> dropped;
    }
    component Link { states empty, full; empty -put-> full; full -get-> empty; }
    interaction Put(Node.send, Link.put);
    interaction Get(Link.get, Node.recv);

    rule Rest<0>(&x) <- emp;
    rule Rest<n + 1>(&x) <- exists l, y.
        Put(x, l) * Link@empty(l) * Get(l, y) * Node@idle(y) * Rest<n>(y);
    /// Exactly `n` links.
    rule Line<n>() <- exists x. Node@has_token(x) * Rest<n>(x);
    rule Pair() <- Line<1>();
    rule Gap<1>() <- Pair();

    refute ends: Pair() never deadlock;
}

// A second block in the same module, with the same names.
cl::cl! {
    mod other;

    component Node { states idle; }
    rule Pair() <- exists x, y. Node(x) * Node(y);

    refute ends: Pair() never deadlock;
}

#[test]
fn a_pattern_grows_by_states_and_by_sets_of_states() {
    line::Pair::never(Node::HasToken).and(Node::HasToken).verify().assert_proved();
    line::Pair::never(Node::HasToken).and(Link::Full).verify().assert_proved();
    line::Pair::never(Node::HasToken).and(Node::Idle).verify().assert_violated();
    line::Pair::never([Node::HasToken, Node::Dropped]).and(Link::Full).verify().assert_proved();
    line::Pair::never([Node::HasToken, Node::Idle]).and(Link::Full).verify().assert_violated();
}

#[test]
fn options_chain_before_and_after_states() {
    let query = line::Pair::never(Link::Full).timeout(Duration::from_secs(30)).and(Link::Full);
    query.invariants(Invariants::Paper).verify().assert_proved();
}

#[test]
fn indices_choose_the_instances() {
    for links in 0..4 {
        let report = line::Line::at(links).never(Node::Dropped).verify();
        assert_eq!(report.assert_violated().instance().size(), 2 * links as usize + 1);
        assert_eq!(report.name(), format!("Line<{links}>"));
    }
}

#[test]
fn indices_without_a_normal_form_give_unknown() {
    for query in [line::Gap::at(0).never_deadlock(), line::Line::at(u32::MAX).never_deadlock()] {
        let report = query.verify();
        let Verdict::Unknown(unknown) = report.verdict() else { panic!("{report}") };
        assert!(matches!(unknown.reason(), Reason::Refused(_)), "{report}");
    }
}

#[test]
fn a_counterexample_reads_back_in_the_generated_types() {
    let report = line::Pair::never(Link::Full).verify();
    let bug = report.assert_violated();
    assert_eq!(bug.start_of::<Node>(), [Node::HasToken, Node::Idle]);
    assert_eq!(bug.end_of::<Node>(), [Node::Idle, Node::Idle]);
    assert_eq!(bug.end_of::<Link>(), [Link::Full]);
    let [node] = bug.moves_of::<Node>()[..] else { panic!("{report}") };
    assert_eq!((node.from, node.port, node.to), (Node::HasToken, Some(NodePort::Send), Node::Idle));
    let [link] = bug.moves_of::<Link>()[..] else { panic!("{report}") };
    assert_eq!((link.step, link.port), (0, Some(LinkPort::Put)));

    let report = line::checks::ends().verify();
    let [internal] = report.assert_violated().moves_of::<Node>()[..] else { panic!("{report}") };
    assert_eq!((internal.port, internal.to), (None, Node::Dropped));
}

#[test]
#[should_panic(expected = "belongs to another system")]
fn a_counterexample_does_not_read_back_in_another_systems_types() {
    other::checks::ends().verify().assert_violated().end_of::<Node>();
}

#[test]
#[should_panic(expected = "at most 64 atoms")]
fn a_pattern_keeps_to_its_limit() {
    let _ = (0..64).fold(line::Pair::never(Node::Idle), |query, _| query.and(Node::Idle));
}

#[test]
fn names_and_doc_comments_are_kept() {
    let names: Vec<_> = Node::ALL.iter().map(|state| state.name()).collect();
    assert_eq!(names, ["idle", "has_token", "dropped"]);
    assert_eq!(line::system().predicates()[1].doc, "Exactly `n` links.");
}

#[test]
fn a_predicate_with_a_handle_is_not_unused() {
    assert_eq!(line::system().warnings(), []);
}

#[test]
fn a_vacuous_pattern_is_warned_of_in_its_own_report() {
    let (query, asked_on) = (line::Line::at(0).never(Node::Idle).and(Link::Full), line!());
    let report = query.verify();
    assert!(report.to_string().contains("no start of `Link` can lead to `full`"), "{report}");
    let [warning] = report.system().warnings() else { panic!("{report}") };
    assert_eq!(warning.line(), asked_on as usize);
    assert_eq!(line::Line::at(1).never(Link::Full).verify().system().warnings(), []);
}

cl::cl! {
    mod lock;

    component Lock { states free, held; free -take-> held; held -give-> free; }
    component Thread {
        states idle, trying, inside;
        may idle -> trying;
        trying -enter-> inside;
        inside -leave-> idle;
    }
    interaction Enter(any Thread.enter, any Lock.take);
    interaction Leave(any Thread.leave, any Lock.give);
    rule Threads<n>() <- Lock@free(_) * repeat n { Thread@idle(_) };
    rule Many() <- Lock@free(_) * repeat 1.. { Thread@idle(_) };
}

#[test]
fn a_handle_asks_about_starvation() {
    use lock::Thread::{Inside, Trying};

    let report = lock::Many::never(Trying).starving_until(Inside).verify();
    let bug = report.assert_violated();
    assert!(bug.loop_from().is_some() && bug.end_of::<lock::Thread>().contains(&Trying));
    assert_eq!(bug.instance().size(), 3);
    lock::Threads::at(1).never(Trying).starving_until(Inside).verify().assert_proved();
}

#[test]
fn a_handle_asks_about_forever() {
    use lock::Thread::{Idle, Inside, Trying};

    lock::Many::never(Trying).forever().verify().assert_violated();
    lock::Threads::at(3).never(Inside).forever().verify().assert_proved();
    let progress = lock::Threads::at(3).never(Trying).and_all([Idle, Trying]);
    progress.verify().assert_violated();
    progress.forever().verify().assert_proved();
}

#[test]
fn all_atoms_of_one_type_all_apply() {
    use lock::Thread::{Idle, Inside, Trying};

    let held = lock::Many::never(lock::Lock::Held).and_all([Idle, Inside]);
    held.verify().assert_violated();
    held.and_all([Idle, Trying]).verify().assert_proved();
}

#[test]
#[should_panic(expected = "a `Thread` cannot wait until it is a `Lock`")]
fn starvation_is_of_one_type() {
    let _ = lock::Many::never(lock::Thread::Trying).starving_until(lock::Lock::Held);
}

#[test]
#[should_panic(expected = "cannot follow an `and`")]
fn starvation_is_of_one_component() {
    use lock::Thread::{Inside, Trying};

    let _ = lock::Many::never(Trying).and(Trying).starving_until(Inside);
}
