//! Proves one design right for every size, and shows the deadlock in another.

cl::cl! {
    mod ring;

    component Station {
        states idle, holding;
        idle -recv-> holding;
        holding -send-> idle;
    }
    interaction Pass(Station.send, Station.recv);

    rule Chain(x, x) <- Station@idle(x);
    rule Chain(x, z) <- exists y. Station@idle(x) * Pass(x, y) * Chain(y, z);
    rule Ring() <- exists t, x, y. Station@holding(t) * Pass(t, x) * Chain(x, y) * Pass(y, t);

    /// However many stations the ring has, no two hold the token at once.
    prove one_token: Ring() never Station@holding(a) * Station@holding(b);
}

cl::cl! {
    mod table;

    component Philosopher {
        states thinking, has_left, eating;
        thinking -take_left-> has_left;
        has_left -take_right-> eating;
        eating -put_both-> thinking;
    }
    component Fork {
        states free, taken;
        free -take-> taken;
        taken -put-> free;
    }
    interaction TakeLeft(Philosopher.take_left, Fork.take);
    interaction TakeRight(Philosopher.take_right, Fork.take);
    interaction PutBoth(Philosopher.put_both, Fork.put, Fork.put);

    rule Seat(left, &right) <- exists p. Philosopher@thinking(p) * Fork@free(left)
        * TakeLeft(p, left) * TakeRight(p, right) * PutBoth(p, left, right);
    rule Seats(left, &last) <- Seat(left, last);
    rule Seats(left, &last) <- exists right. Seat(left, right) * Seats(right, last);
    rule Table() <- exists a, b. Seat(a, b) * Seats(b, a);

    /// Everyone reaches for the left fork first, and that can go wrong.
    refute no_deadlock: Table() never deadlock;
}

fn main() {
    let designs = [
        ("A token ring", ring::checks::one_token()),
        ("The dining philosophers", table::checks::no_deadlock()),
    ];
    for (design, query) in designs {
        let report = query.verify();
        println!("== {design}\n{report}\n");
        report.assert_passed();
    }
}

#[test]
fn runs() {
    main();
}
