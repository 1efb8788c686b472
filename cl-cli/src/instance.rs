//! The instance that `--size` asks for.

use cl_core::diagnostic::ErrorKind;
use cl_core::grammar::Grammar;
use cl_core::instance::Instance;

use crate::problem::{Kind, Problem};

/// How far below a size with no instance the hint looks for one.
const NEARBY: usize = 32;

/// The first instance of this size, or else the smallest.
pub fn of_size(grammar: &Grammar, size: Option<usize>) -> Result<Instance, Box<Problem>> {
    let Some(size) = size else {
        return Ok(grammar.smallest_instance().map_err(Problem::too_large)?);
    };
    grammar.instance_of_size(size).map_err(Problem::too_large)?.ok_or_else(|| {
        let message = format!("no instance has size {size}");
        let problem = Problem::new(Kind::Input(ErrorKind::NoInstance), message);
        Box::new(problem.with_hint(nearby(grammar, size)))
    })
}

fn nearby(grammar: &Grammar, size: usize) -> String {
    let least = grammar.least_size();
    if size < least {
        return format!("the smallest has size {least}");
    }
    let exists = |&size: &usize| matches!(grammar.instance_of_size(size), Ok(Some(_)));
    let below = (least..size).rev().take(NEARBY).find(exists);
    let above = grammar.least_size_from(size).ok().flatten();
    match (below, above) {
        (Some(below), Some(above)) => format!("the nearest sizes are {below} and {above}"),
        (Some(below), None) => format!("the nearest size is {below}"),
        (None, Some(above)) => format!("the next size is {above}, and the smallest is {least}"),
        (None, None) => format!("the smallest has size {least}"),
    }
}
