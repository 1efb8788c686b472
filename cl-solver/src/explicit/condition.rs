//! The `if` of a pattern: what it speaks of, and whether its counts and sums hold in a marking.

use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, Expr, LocalId, Match, Pattern, Var};

use super::layout::Layout;

/// The variables of which a pattern's `if` speaks.
pub(super) fn observed(pattern: &Pattern) -> Vec<Var> {
    let mut vars = pattern.condition.variables();
    let mut note = |expr: &Expr| match *expr {
        Expr::Of(var, _) => vars.push(var),
        Expr::Order(a, b) => vars.extend([a, b]),
        _ => {}
    };
    pattern.counting.iter().for_each(|counting| counting.for_each(&mut note));
    vars
}

/// Evaluates the part of a pattern's `if` that counts or sums.
#[derive(Debug, Default)]
pub(super) struct Counting {
    /// What one evaluation costs.
    pub cost: usize,
    marking: Vec<(ComponentTypeId, LocalId)>,
}

impl Counting {
    pub fn new(instance: &Instance, pattern: &Pattern) -> Self {
        let cost = pattern.counting.as_ref().map_or(0, Expr::size) * (4 + 2 * instance.size());
        Self { cost, marking: Vec::new() }
    }

    /// Whether it holds, with these components for the pattern's variables.
    pub fn holds(&mut self, input: MatchInput<'_>, layout: &Layout, components: &[usize]) -> bool {
        let Some(counting) = &input.pattern.counting else { return true };
        let all = input.instance.components().iter().zip(&layout.fields);
        self.marking.clear();
        self.marking.extend(all.map(|(component, field)| (component.ty, field.get(input.marking))));
        let system = input.instance.system();
        Match { system, marking: &self.marking, components }.meets(counting)
    }
}

/// A pattern, and the marking in which it is sought.
#[derive(Clone, Copy)]
pub(super) struct MatchInput<'a> {
    pub instance: &'a Instance,
    pub pattern: &'a Pattern,
    pub marking: &'a [u64],
}
