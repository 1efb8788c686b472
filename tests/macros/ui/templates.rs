cl::cl! { mod cyclic; include "../../../tmp/chicken.cl"; }
cl::cl! { mod missing; include "../../../tmp/dangling.cl"; }
cl::cl! { mod too_many; component Lock = std::Mutex<1>; }
cl::cl! {
    mod as_a_type;
    component Gate<N> { var passed: 0..=N = 0; on pass; }
    interaction Pass(any Gate.pass);
    rule Yard() <- Gate(_) * Gate(_);
}
cl::cl! { mod in_std; component Jobs = std::Channel<true>; }
cl::cl! {
    mod inline;
    component Gate<N> { var passed: 0..=2 = 0; on pass if passed < N { passed += 1 } }
    component Narrow = Gate<2>;
    component Wide = Gate<3>;
}
cl::cl! { #[cl(maximal)] mod options; }

fn main() {}
