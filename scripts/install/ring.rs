cl::cl! {
    pub mod ring;

    component Station {
        states idle, holding;
        idle -recv-> holding;
        holding -send-> idle;
    }
    interaction Pass(Station.send, Station.recv);

    rule Chain(x, x) <- Station@idle(x);
    rule Chain(x, z) <- exists y. Station@idle(x) * Pass(x, y) * Chain(y, z);
    rule Ring() <- exists t, x, y. Station@holding(t) * Pass(t, x) * Chain(x, y) * Pass(y, t);

    prove no_deadlock: Ring() never deadlock;
    prove one_token: Ring() never Station@holding(a) * Station@holding(b);
    refute cut_open: exists t, x, y. Station@holding(t) * Pass(t, x) * Chain(x, y) never deadlock;
}
