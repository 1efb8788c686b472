//! Conjunctive queries on a marked instance. A pattern is one, and so is "this step is enabled".

use cl_core::lower::Among;
use cl_core::system::{ComponentTypeId, Condition, InteractionTypeId, Pattern, Var};

use super::letter::Test;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Query {
    pub(super) variables: Vec<Variable>,
    pub(super) links: Vec<Link>,
    /// Each of these has a range of components. Every component in that range passes its test,
    /// unless a component atom matches it. A range such as `before` is relative to the first
    /// variable, and no component is in two ranges.
    pub(super) rests: Vec<Party>,
    pub(super) condition: Condition,
    /// In a [`Demand`], the variable of the component that makes it. It has a component atom.
    pub(super) subject: Option<usize>,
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
    /// A loose link stands for `via`: it has two variables, which may be at any positions of the
    /// interaction, and that interaction may match other links too.
    pub loose: bool,
}

/// A participant of a step, and what is asked of it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Party {
    pub ty: ComponentTypeId,
    pub among: Among,
    pub test: Test,
}

/// Every component of the type that passes `who` is the subject of a match of one of the queries.
pub(crate) struct Demand {
    pub ty: ComponentTypeId,
    pub who: Test,
    pub queries: Vec<Query>,
}

impl Query {
    /// Some component passes the test.
    pub(super) fn of_atom(ty: ComponentTypeId, test: Test) -> Self {
        Self { variables: vec![Variable { ty, atom: Some(test) }], ..Self::default() }
    }

    /// Distinct components pass the tests of `singles`, and all others in the ranges of `crowds` pass
    /// those. The first single is the owner, and `atom` is the interaction that names some of them.
    pub(super) fn of_step(
        atom: Option<InteractionTypeId>,
        singles: Vec<Party>,
        crowds: Vec<Party>,
    ) -> Self {
        let mut query = Self { rests: crowds, ..Self::default() };
        let (mut named, mut order) = (Vec::new(), Vec::new());
        for (variable, Party { ty, among, test }) in singles.into_iter().enumerate() {
            query.variables.push(Variable { ty, atom: Some(test) });
            let [owner, this] = [0, variable].map(Var::new);
            match among {
                Among::All => {}
                // The singles that an atom names come in the order of its positions.
                Among::Atom(_) => named.push(variable),
                Among::Neighbours(ty) => {
                    query.links.push(Link { ty, args: vec![0, variable], loose: true })
                }
                Among::Before => order.push(Condition::Before(this, owner)),
                Among::After => order.push(Condition::Before(owner, this)),
            }
        }
        query.links.extend(atom.map(|ty| Link { ty, args: named, loose: false }));
        Self { condition: Condition::All(order), ..query }
    }

    /// The same query for a [`Demand`] that the single at this position makes.
    pub fn with_subject(self, single: usize) -> Self {
        Self { subject: Some(single), ..self }
    }

    /// Its component atom, if it consists of just that.
    pub(super) fn lone_atom(&self) -> Option<(ComponentTypeId, &Test)> {
        let is_bare = self.links.is_empty() && self.rests.is_empty() && self.condition.is_trivial();
        match &self.variables[..] {
            [Variable { ty, atom: Some(test) }] if is_bare => Some((*ty, test)),
            _ => None,
        }
    }

    /// Whether it consists of one interaction atom and a component atom on each of its positions.
    pub(super) fn is_one_link(&self) -> bool {
        let names_all = |link: &Link| link.args.iter().copied().eq(0..self.variables.len());
        matches!(&self.links[..], [link] if !link.loose && names_all(link))
            && self.variables.iter().all(|variable| variable.atom.is_some())
            && self.rests.is_empty()
            && self.condition.is_trivial()
    }

    pub fn bytes(&self) -> usize {
        let atoms = self.variables.iter().flat_map(|variable| &variable.atom);
        let tests = atoms.chain(self.rests.iter().map(|rest| &rest.test));
        256 + tests.map(|test| 32 + test.bytes()).sum::<usize>()
    }
}

/// The query ignores tags, and the pattern's `counting`.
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
        let rests = pattern.rest.iter().map(|filter| Party {
            ty: filter.ty,
            among: Among::All,
            test: Test::of(filter.locals.clone()),
        });
        let (links, rests, condition) =
            (links.collect(), rests.collect(), pattern.condition.clone());
        Self { variables, links, rests, condition, subject: None }
    }
}
