// Placement and types, where the corpus has no case.

cl::cl! { mod m0; component L { states on, off; on -p-> off; } rule P(x, &x) <- L(x); }
cl::cl! { mod m1; component L { states on, off; on -p-> off; } rule P(x, x) <- L(x); rule Q(x) <- P(x, x); }
cl::cl! { mod m2; component L { states on, off; on -p-> off; } prove p: emp never L@on(x) * L@off(x); }
cl::cl! { mod m3; component L { states on, off; on -p-> off; } prove p: emp never exists x, y. L(x); }
cl::cl! { mod m4; component L { states on, off; on -p-> off; }
    component M { states on; } interaction I(L.p); prove p: emp never M(x) * I(x); }

fn main() {}
