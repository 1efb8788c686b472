//! The running example of Bozga, Iosif and Sifakis: a ring of two or more stations, each of which
//! starts with a token (`t`) or with none (`n`).

cl::cl! {
    mod ring;

    component Station {
        states n, t;
        n -in-> t;
        t -out-> n;
    }
    interaction T(Station.out, Station.in);

    rule Ring() <- exists y1, y2. Chain(y1, y2) * T(y2, y1);
    rule Chain(x1, x2) <- Comp(x1) * T(x1, x2) * Comp(x2);
    rule Chain(x1, x2) <- exists y1. Comp(x1) * T(x1, y1) * Chain(y1, x2);
    rule Comp(x) <- Station@n(x);
    rule Comp(x) <- Station@t(x);

    refute no_deadlock: Ring() never deadlock;
    refute few_tokens: Ring() never Station@t(a) * Station@t(b) * Station@t(c);
}

fn main() {
    let report = ring::checks::no_deadlock().verify();
    println!("{report}");

    // A token moves only to a station without one, so a ring whose stations agree is stuck.
    let stuck = report.assert_violated().end_of::<ring::Station>();
    assert_eq!(stuck, [stuck[0]; 2]);
}

#[test]
fn runs() {
    main();
}
