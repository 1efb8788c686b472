// What only the normal form shows.

cl::cl! { mod m0; rule P() <- P(); }
cl::cl! { mod m1; rule P<1>() <- emp; prove p: P<2>() never deadlock; }
cl::cl! { mod m2; component L { states on, off; on -p-> off; } interaction I(L.p);
    prove p: exists x. L(x) * I(x) * I(x) never deadlock; }
cl::cl! { mod m3; component L { states on, off; on -p-> off; } interaction I(L.p);
    rule W(&x) <- I(x); rule P() <- exists x. L(x) * W(x) * W(x); }

fn main() {}
