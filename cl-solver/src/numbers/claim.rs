//! What the prover for numbers is asked: that no instance reaches a marking of some kind.

use cl_core::system::symbolic::{ComponentAtom, Filter, Pattern, Property, Site, Spec};
use cl_core::system::{ComponentTypeId, Expr, Operator, StateId, Var, Variable};

/// A marking is of this kind if it contains the pattern, and all the rest holds of that match.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Claim {
    pub pattern: Pattern,
    pub disabled: Vec<Disabled>,
    /// Whether the component of the pattern's first atom is frozen.
    pub is_frozen: bool,
}

/// None of these components has any of these steps enabled.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Disabled {
    pub who: Who,
    pub steps: Steps,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Who {
    /// The component of the atom at this position in the pattern.
    Matched(usize),
    /// Each component that passes the filter, and that no atom matches.
    Unmatched(Filter),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Steps {
    /// Those that the component owns.
    Owned,
    /// The due ones among those.
    DueOwned,
    /// The due ones in which it singly takes the move at this position of its type.
    DueTaking(usize),
}

impl Claim {
    /// Claims that together say that a safety property holds. `None` for one of liveness.
    pub fn of_property(spec: &Spec, property: &Property) -> Option<Vec<Self>> {
        let types = (0..spec.components.len()).map(ComponentTypeId::new);
        Some(match property {
            Property::Pattern(pattern) => {
                vec![Self { pattern: pattern.clone(), ..Self::default() }]
            }
            Property::DeadlockOf(filter) => {
                vec![Self { pattern: unfinished(spec, filter), is_frozen: true, disabled: vec![] }]
            }
            Property::Deadlock => {
                let others = types.clone().map(|ty| Who::Unmatched(everybody(spec, ty)));
                let disabled: Vec<Disabled> = (others.chain([Who::Matched(0)]))
                    .map(|who| Disabled { who, steps: Steps::Owned })
                    .collect();
                let stuck = |ty| Self {
                    pattern: unfinished(spec, &everybody(spec, ty)),
                    disabled: disabled.clone(),
                    is_frozen: false,
                };
                types.map(stuck).collect()
            }
            Property::Forever(_) | Property::Starvation { .. } => return None,
        })
    }
}

/// The filter that every component of the type passes.
pub(crate) fn everybody(spec: &Spec, ty: ComponentTypeId) -> Filter {
    let states = (0..spec[ty].states.len()).map(StateId::new).collect();
    Filter { ty, states, condition: None, site: Site::default() }
}

/// Adds an atom on a new variable to a pattern, and gives that variable.
pub(crate) fn add_atom(pattern: &mut Pattern, name: String, filter: Filter) -> Var {
    let var = Var::new(pattern.variables.len());
    pattern.variables.push(Variable::new(name, Some(filter.ty)));
    pattern.components.push(ComponentAtom { filter, var });
    var
}

/// The expressions, joined by one operator. `None` if there are none.
pub(crate) fn joined(operator: Operator, parts: impl IntoIterator<Item = Expr>) -> Option<Expr> {
    let mut parts = parts.into_iter();
    let first = parts.next()?;
    let rest: Vec<_> = parts.map(|part| (operator, part)).collect();
    Some(if rest.is_empty() { first } else { Expr::Chain(first.into(), rest) })
}

/// Some component passes the filter, and is not final.
fn unfinished(spec: &Spec, filter: &Filter) -> Pattern {
    let condition = |filter: &Filter| filter.condition.as_ref().map(|written| written.expr.clone());
    let not_final = spec[filter.ty].finals.iter().filter_map(|done| {
        let tests = [Expr::InState(done.states)].into_iter().chain(condition(done));
        Some(Expr::Not(joined(Operator::And, tests)?.into()))
    });
    let condition = joined(Operator::And, condition(filter).into_iter().chain(not_final));
    let mut pattern = Pattern::default();
    let filter = Filter { condition: condition.map(Into::into), ..filter.clone() };
    add_atom(&mut pattern, "x".to_owned(), filter);
    pattern
}
