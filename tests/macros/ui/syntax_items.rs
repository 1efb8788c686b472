// One block for each error in the grammar of items.

cl::cl! { mod m0; componnet L { states on; } }
cl::cl! { mod m1; #[cfg(test)] rule P() <- emp; }
cl::cl! { mod m2; component L { let n = 0; } }
cl::cl! { mod m3; component L { states on off; } }
cl::cl! { mod m4; component L { states final; } }
cl::cl! { mod m5; component L { states ; } }
cl::cl! { mod m6; component L { states on; on -p> on; on => on; on -> on } }
cl::cl! { mod m7; interaction I(); }
cl::cl! { mod m8; interaction I(L::p); }
cl::cl! { mod m9; rule P() = emp; }
cl::cl! { mod m10; prove P() never deadlock; }
cl::cl! { mod m11; prove p: P() always deadlock; }
cl::cl! { mod m12; prove p: P() never deadlock * L(x); }
cl::cl! { mod m13; include ring; }
cl::cl! { mod m14; rule P() <- emp
    rule Q <- emp; }

fn main() {}
