//! Boolean terms, for lists that may be empty.

use z3::Solver;
use z3::ast::Bool;

pub fn variables(count: usize) -> Vec<Bool> {
    (0..count).map(|_| Bool::fresh_const("b")).collect()
}

pub fn any(terms: impl IntoIterator<Item = Bool>) -> Bool {
    let terms: Vec<Bool> = terms.into_iter().collect();
    if terms.is_empty() { Bool::from_bool(false) } else { Bool::or(&terms) }
}

pub fn all(terms: impl IntoIterator<Item = Bool>) -> Bool {
    let terms: Vec<Bool> = terms.into_iter().collect();
    if terms.is_empty() { Bool::from_bool(true) } else { Bool::and(&terms) }
}

pub fn assert_at_most_one<'t>(solver: &Solver, terms: impl IntoIterator<Item = &'t Bool>) {
    let weighted: Vec<(&Bool, i32)> = terms.into_iter().map(|term| (term, 1)).collect();
    if weighted.len() > 1 {
        solver.assert(Bool::pb_le(&weighted, 1));
    }
}
