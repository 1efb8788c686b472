// Unknown and duplicate names.

cl::cl! { mod m0; component L { states on, on; } }
cl::cl! { mod m1; component L { states on; on -> off; final done; } }
cl::cl! { mod m2; component L { states on; } component L { states on; } }
cl::cl! { mod m3; interaction I(Lamp.p); }
cl::cl! { mod m4; rule P() <- emp; interaction I(P.p); }
cl::cl! { mod m5; rule P(&x, &x) <- emp; }
cl::cl! { mod m6; component L { states on, off; on -p-> off; } rule P(x) <- exists x. L(x); }
cl::cl! { mod m7; prove p: emp never deadlock; refute p: emp never deadlock; }
cl::cl! { mod m8; component L { states on, off; on -p-> off; } rule P(first) <- L(frist); }
cl::cl! { mod m9; rule P<n>() <- P<m>(); }
cl::cl! { mod m10; component Self { states on; } rule P(x) <- self(x); }

fn main() {}
