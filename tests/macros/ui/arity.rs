// Counts that do not match.

cl::cl! { mod m0; rule P() <- emp; rule P(&x) <- emp; }
cl::cl! { mod m1; rule P() <- emp; rule P<1>() <- emp; }
cl::cl! { mod m2; component L { states on, off; on -p-> off; } rule P(x) <- L(x); rule P(&x) <- emp; }
cl::cl! { mod m3; rule P<n>() <- P(); }
cl::cl! { mod m4; component L { states on, off; on -p-> off; } rule P(x) <- L<1>(x); }
cl::cl! { mod m5; component L { states on, off; on -p-> off; } rule P(x, y) <- L(x, y); }

fn main() {}
