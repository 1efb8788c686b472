// A state of another system, even one with the same text.

cl::cl! { mod one; component L { states on, off; on -p-> off; } rule P() <- exists x. L(x); rule Q<n>() <- P(); }
cl::cl! { mod two; component L { states on, off; on -p-> off; } }

fn main() {
    one::P::never(two::L::On);
    one::P::never(one::L::On).and([two::L::On, two::L::Off]);
    one::Q::at(1).never(two::L::On);
}
