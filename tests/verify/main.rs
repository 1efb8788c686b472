//! The verifier as a whole, through the public API.

mod budgets;
mod choices;
mod corpus;
mod lassos;
mod lemmas;
mod listing;
mod liveness;
mod lowering;
mod manual;
mod numbers;
mod shapes;
mod thresholds;
mod wiring;

use cl::{Query, System};
use cl_testkit::corpus::read as corpus_file;

/// The query of a check of a spec.
fn query(spec: &str, check: &str) -> Query {
    let system = System::parse(spec).unwrap_or_else(|errors| panic!("{errors}"));
    Query::of_check(&system, check).expect("the spec has the check")
}
