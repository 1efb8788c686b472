// One block for each error in the grammar of formulas.

cl::cl! { mod m0; rule P() <- A() | B(); }
cl::cl! { mod m1; rule P() <- Q; }
cl::cl! { mod m2; rule P() <- exists x L(x); }
cl::cl! { mod m3; rule P() <- exists x. exists y. L(x); }
cl::cl! { mod m4; rule P(x) <- Q(&x); }
cl::cl! { mod m5; rule P<k - 1>() <- emp; }
cl::cl! { mod m6; rule P<k>() <- P<k + 1>(); }
cl::cl! { mod m7; rule P<1.5>() <- emp; }
cl::cl! { mod m8; rule P(x) <- L@{}(x); }
cl::cl! { mod m9; prove p: P() never emp; }
cl::cl! { mod m10; prove p: P() never I(a, 3); }
cl::cl! { mod m11; component L { states on, off; on -p-> off; } interaction I(L.p); rule P(x) <- L(x) * I@on(x); }
cl::cl! { mod m12; rule P() <- emp; prove p: P() never P(); }

fn main() {}
