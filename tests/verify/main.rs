//! The verifier as a whole, through the public API.

mod budgets;
mod corpus;
mod manual;
mod shapes;

use cl::{Query, System};

/// The query of a check of a spec.
fn query(spec: &str, check: &str) -> Query {
    let system = System::parse(spec).unwrap_or_else(|errors| panic!("{errors}"));
    Query::of_check(&system, check).expect("the spec has the check")
}

fn corpus_file(name: &str) -> String {
    std::fs::read_to_string(format!("{}/corpus/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
