//! Liveness that goes from neighbour to neighbour. Each proof stands beside a bug that differs in one point.

use crate::{corpus_file, query};

/// Several times what the largest of these proofs takes.
const WORK: u64 = 15_000_000;

fn assert_each_passes(spec: &str) {
    for check in cl::System::parse(spec).unwrap().checks() {
        query(spec, &check.name).work(WORK).verify().assert_passed();
    }
}

#[test]
fn the_rings_lines_and_trees_of_the_corpus_are_proved_with_little_work() {
    let checks = [
        ("burns", "progress"),
        ("philosophers", "everybody_eats"),
        ("token_ring", "served"),
        ("pipeline", "drains"),
        ("tree_walk", "visited"),
        ("dijkstra_ring", "circulates"),
    ];
    for (file, check) in checks {
        query(&corpus_file(&format!("live/{file}.cl")), check).work(WORK).verify().assert_proved();
    }
}

#[test]
fn requests_and_the_token_go_round_in_opposite_directions() {
    assert_each_passes(
        "component Node {
            states idle, want, asked, has, inside;
            var owes: bool = false;
            may idle -> want;
            want -ask-> asked;
            on hear { owes = true }
            idle -ask-> idle if owes && RELAYS;
            idle -recv-> has;
            {want, asked} -recv-> inside;
            inside -> has;
            has -send-> idle if owes { owes = false }
        }
        const RELAYS = true;
        interaction Pass(Node.send, Node.recv);
        interaction Ask(Node.ask, Node.hear);
        rule Row(x, x) <- Node@idle(x);
        rule Row(x, z) <- exists y. Node@idle(x) * Pass(x, y) * Ask(y, x) * Row(y, z);
        rule Ring() <- exists t, x, y. Node@has(t) * Pass(t, x) * Ask(x, t) * Row(x, y)
            * Pass(y, t) * Ask(t, y);
        prove served: Ring() never forever Node@{want, asked}(_);
        refute unheard with RELAYS = false: Ring() never forever Node@{want, asked}(_);",
    );
}

#[test]
fn swaps_between_neighbours_come_to_an_end_on_a_line_but_not_on_a_ring() {
    assert_each_passes(
        "component Bit { states one, zero; one -give-> zero; zero -take-> one; }
        interaction Swap(Bit.give, Bit.take);
        rule Row(x, x) <- Bit(x);
        rule Row(x, z) <- exists y. Bit(x) * Swap(x, y) * Row(y, z);
        rule Ring() <- exists t, x, z. Bit(t) * Swap(t, x) * Row(x, z) * Swap(z, t);
        prove sorts: exists x, z. Row(x, z) never forever Bit@one(a) * Bit@zero(b) if a < b;
        prove moves_on: Ring() never forever Bit@one(_) if count(Bit@zero) > 0;
        refute circles: Ring() never forever if count(Bit@one) > 0 && count(Bit@zero) > 0;",
    );
}

#[test]
fn a_tree_of_merges_serves_every_branch_only_if_it_is_fair() {
    assert_each_passes(
        "const FAIR = true;
        component Leaf { may on emit; }
        component Merge {
            states empty, full;
            empty -recv-> full;
            fair full -send-> empty if FAIR;
            full -send-> empty if !FAIR;
        }
        component Root { on take; }
        interaction Emit(Leaf.emit, Merge.recv);
        interaction Up(Merge.send, Merge.recv);
        interaction Out(Merge.send, Root.take);
        rule Tree(x) <- exists l. Merge@empty(x) * Leaf(l) * Emit(l, x);
        rule Tree(x) <- exists a, b. Merge@empty(x) * Up(a, x) * Up(b, x) * Tree(a) * Tree(b);
        rule Net() <- exists r, x. Root(r) * Out(x, r) * Tree(x);
        prove flows: Net() never forever Merge@full(_);
        refute shut_out with FAIR = false: Net() never forever Merge@full(_);",
    );
}

#[test]
fn a_broadcast_to_the_children_reaches_the_whole_tree() {
    assert_each_passes(
        "component Task { states run, stop; run -halt-> stop; stop -kill-> stop; on spawn if false; }
        interaction Child(Task.spawn, Task.spawn);
        interaction Kill(any Task.kill, all ready Task.halt via Child);
        rule Tree(x) <- Task@run(x);
        rule Tree(x) <- exists y. Tree(x) * Child(x, y) * Tree(y);
        rule Job() <- exists r, x. Task@stop(r) * Child(r, x) * Tree(x);
        prove cancels: Job() never forever Task@run(_);
        refute orphan: exists x. Job() * Tree(x) never forever Task@run(_);",
    );
}

#[test]
fn clocks_that_wait_for_all_their_neighbours_need_each_value_from_them() {
    assert_each_passes(
        "component Clock {
            var phase: 0..=2 = 0;
            on tick(phase) { phase = (phase + 1) % 3 }
            on allow(v: 0..=2) if phase == v || phase == (v + 1) % 3;
            on link if false;
        }
        interaction Near(Clock.link, Clock.link);
        interaction Tick(any Clock.tick(v), all Clock.allow(v) via Near);
        rule Row(x, x) <- Clock[phase <= 2](x);
        rule Row(x, z) <- exists y. Clock[phase <= 2](x) * Near(x, y) * Row(y, z);
        rule Ring() <- exists t, x, z. Clock(t) * Near(t, x) * Row(x, z) * Near(z, t);
        prove ticks: exists x, z. Row(x, z) never forever Clock[phase == 0](_);
        refute locked: Ring() never forever Clock[phase == 0](_);",
    );
}
