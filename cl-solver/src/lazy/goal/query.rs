//! Conjunctive queries on a marked instance. A pattern is one, and so is "this step is enabled".

use cl_core::system::{ComponentTypeId, Condition, InteractionTypeId, Pattern, Scope};

use super::letter::Test;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Query {
    pub variables: Vec<Variable>,
    pub links: Vec<Link>,
    pub rests: Vec<Rest>,
    pub condition: Condition,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Variable {
    pub ty: ComponentTypeId,
    /// Its component atom. Variables that have one stand for distinct components.
    pub atom: Option<Test>,
}

/// An interaction of the instance that has these variables' components.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Link {
    pub ty: InteractionTypeId,
    pub args: Vec<usize>,
    /// If so, it has its two variables at any positions, and may serve other links too.
    pub loose: bool,
}

/// Every component of a type that no component atom matches passes the test.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Rest {
    pub ty: ComponentTypeId,
    pub test: Test,
    /// Seen from the first variable, which then has a component atom.
    pub scope: Scope,
}

impl From<&Pattern> for Query {
    fn from(pattern: &Pattern) -> Self {
        let types = pattern.variables.iter().map(|v| v.ty.expect("each variable is in an atom"));
        let mut variables: Vec<Variable> = types.map(|ty| Variable { ty, atom: None }).collect();
        for atom in &pattern.components {
            variables[atom.var.index()].atom = Some(Test::of(atom.locals.clone()));
        }
        let links = pattern.interactions.iter().map(|atom| Link {
            ty: atom.ty,
            args: atom.args.iter().map(|var| var.index()).collect(),
            loose: false,
        });
        let rests = pattern.rest.iter().map(|filter| Rest {
            ty: filter.ty,
            test: Test::of(filter.locals.clone()),
            scope: Scope::Everywhere,
        });
        let condition = pattern.condition.clone();
        Self { variables, links: links.collect(), rests: rests.collect(), condition }
    }
}
