//! The paper's `Chain<n, t>`: a chain that starts with at least `n` idle stations and at least `t`
//! tokens. Closed into a ring, it is free of deadlock exactly when it has one of each.

cl::cl! {
    mod chains;

    component Station {
        states idle, holding;
        idle -recv-> holding;
        holding -send-> idle;
    }
    interaction Pass(Station.send, Station.recv);

    rule Chain<0, 0>(x, x) <- Station(x);
    rule Chain<0, 1>(x, x) <- Station@holding(x);
    rule Chain<1, 0>(x, x) <- Station@idle(x);
    rule Chain<n, t>(x, z) <- exists y. Station@holding(x) * Pass(x, y) * Chain<n, t - 1>(y, z);
    rule Chain<n, t>(x, z) <- exists y. Station@idle(x) * Pass(x, y) * Chain<n - 1, t>(y, z);

    rule Ring<n, t>() <- exists x, y. Chain<n, t>(x, y) * Pass(y, x);

    prove token_and_room: Ring<1, 1>() never deadlock;
    prove plenty_of_both: Ring<3, 2>() never deadlock;
    refute maybe_no_room: Ring<0, 2>() never deadlock;
    refute maybe_no_token: Ring<3, 0>() never deadlock;
    refute open_chain: exists x, y. Chain<1, 1>(x, y) never deadlock;
}

fn main() {
    for idle in 0..3 {
        for tokens in 0..3 {
            let report = chains::Ring::at(idle, tokens).never_deadlock().verify();
            println!("{}: {}", report.name(), report.verdict().as_str());
            assert_eq!(report.passed(), idle > 0 && tokens > 0);
        }
    }
}

#[test]
fn runs() {
    main();
}
