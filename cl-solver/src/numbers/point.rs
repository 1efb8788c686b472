//! One marking of the abstraction, with a value for each quantity.

use std::cell::RefCell;

use cl_core::system::ComponentTypeId;
use smallvec::SmallVec;

use super::abstraction::Abstraction;
use super::encoding::{Member, Totals};
use crate::arithmetic::{Definition, Formula, Formulas, Linear, Model, Node, Var};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Point {
    /// By the index of a variable. A variable that is not a quantity has 0.
    pub values: Vec<i64>,
    /// Some or all of the components of the types that have sums.
    pub components: Vec<Component>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Component {
    pub ty: ComponentTypeId,
    pub class: usize,
    pub numbers: Vec<i64>,
}

impl Point {
    /// The marking in which each quantity has the value of its term. `None` after an overflow.
    pub fn read(
        abstraction: &Abstraction,
        quantities: &[(Var, Linear)],
        members: &[Member],
        model: &mut Model,
        f: &Formulas,
    ) -> Option<Self> {
        let mut values =
            vec![0; quantities.iter().map(|(var, _)| var.index() + 1).max().unwrap_or(0)];
        for (var, term) in quantities {
            values[var.index()] = model.value(f, term)?;
        }
        let mut components = Vec::new();
        for member in members.iter().filter(|member| abstraction[member.ty].has_sums()) {
            if let Some(place) =
                member.places.iter().find(|place| model.holds(f, place.is_taken) == Some(true))
            {
                let numbers = member
                    .numbers
                    .iter()
                    .map(|number| model.value(f, number))
                    .collect::<Option<_>>()?;
                components.push(Component { ty: member.ty, class: place.class, numbers });
            }
        }
        components.sort_unstable();
        Some(Self { values, components })
    }

    /// Such as `SIZE = 3; Pool with free = 0; 3 Client@outer`.
    pub fn text(&self, abstraction: &Abstraction) -> String {
        let (spec, value) = (abstraction.spec, |var: Var| self.values[var.index()]);
        let ranges = abstraction.check.ranges.iter().zip(&abstraction.ranged);
        let mut parts: Vec<String> = ranges
            .map(|(range, &var)| {
                format!("{} = {}", spec.constants[range.constant].name, value(var))
            })
            .collect();
        for (id, ty) in abstraction.type_ids().zip(&abstraction.types) {
            for (at, class) in
                ty.classes.iter().enumerate().filter(|(_, class)| value(class.count) > 0)
            {
                let numbers = ty.numbers.iter().enumerate().map(|(at, number)| {
                    let name = &spec[id].fields[number.field].name;
                    match class.sums.get(at) {
                        Some(&sum) if value(class.count) > 1 => {
                            format!("{name} = {} in all", value(sum))
                        }
                        sum => format!("{name} = {}", value(*sum.unwrap_or(&number.var))),
                    }
                });
                let numbers = numbers.collect::<Vec<_>>().join(", ");
                let how_many =
                    if ty.is_lone { String::new() } else { format!("{} ", value(class.count)) };
                let with = if numbers.is_empty() { "" } else { " with " };
                parts.push(format!(
                    "{how_many}{}{with}{numbers}",
                    spec.filter_text(&abstraction.filter_of(id, &[at]))
                ));
            }
        }
        parts.join("; ")
    }

    /// How many components of a class it does not list, and the sums of their numbers.
    pub fn unlisted(
        &self,
        abstraction: &Abstraction,
        ty: ComponentTypeId,
        class: usize,
    ) -> Totals<i64> {
        let listed = self.components.iter().filter(|c| (c.ty, c.class) == (ty, class));
        let class = &abstraction[ty].classes[class];
        let sum = |(at, sum): (usize, &Var)| {
            let numbers = listed.clone().map(|component| component.numbers[at]);
            numbers.fold(self.values[sum.index()], i64::saturating_sub)
        };
        Totals {
            count: self.values[class.count.index()] - listed.clone().count() as i64,
            sums: class.sums.iter().enumerate().map(sum).collect(),
        }
    }

    /// The same quantities with other components: for each class that has unlisted ones, one whose
    /// numbers are their average, rounded down.
    pub fn averages(&self, abstraction: &Abstraction) -> Self {
        let mut components = Vec::new();
        for ty in abstraction.type_ids().filter(|&ty| abstraction[ty].has_sums()) {
            for class in 0..abstraction[ty].classes.len() {
                if let Totals { count: count @ 1.., sums } = self.unlisted(abstraction, ty, class) {
                    components.push(Component {
                        ty,
                        class,
                        numbers: sums.iter().map(|sum| sum / count).collect(),
                    });
                }
            }
        }
        Self { values: self.values.clone(), components }
    }

    /// Each tuple of distinct components of these types, by their positions. Of several components
    /// that are equal, only the first that is free is tried.
    pub fn tuples(&self, types: &[ComponentTypeId]) -> Vec<Vec<usize>> {
        let mut tuples = vec![Vec::new()];
        for &ty in types {
            let longer = |tuple: &Vec<usize>| {
                let is_free = |at: &usize| self.components[*at].ty == ty && !tuple.contains(at);
                let mut free: Vec<usize> = (0..self.components.len()).filter(is_free).collect();
                free.dedup_by_key(|at| &self.components[*at]);
                free.into_iter().map(|at| [&tuple[..], &[at]].concat()).collect::<Vec<_>>()
            };
            tuples = tuples.iter().flat_map(longer).collect();
        }
        tuples
    }

    /// The values that templates have here, when they speak of these components.
    pub fn view<'a>(&'a self, abstraction: &Abstraction, tuple: &[usize]) -> View<'a> {
        let mut bound = Vec::new();
        for (slot, component) in tuple.iter().map(|&at| &self.components[at]).enumerate() {
            let variables =
                abstraction[component.ty].numbers.iter().map(|number| number.in_slot(slot));
            bound.extend(variables.zip(component.numbers.iter().copied()));
        }
        View { values: &self.values, bound, computed: RefCell::default() }
    }
}

/// Values for the free variables of templates. Only guesses rest on them, so an overflow saturates.
pub(super) struct View<'a> {
    values: &'a [i64],
    /// These take precedence over `values`.
    bound: Vec<(Var, i64)>,
    /// The defined variables that have been evaluated. Each update of a move may use the one before
    /// it twice, so without this the cost would be exponential in their number.
    computed: RefCell<SmallVec<[(Var, i64); 4]>>,
}

impl View<'_> {
    /// The same, with values for further free variables.
    pub fn with(mut self, values: &[(Var, i64)]) -> Self {
        self.bound.extend(values);
        self.computed.get_mut().clear();
        self
    }

    pub fn value(&self, f: &Formulas, term: &Linear) -> i64 {
        let multiples =
            term.terms().iter().map(|&(var, factor)| self.variable(f, var).saturating_mul(factor));
        multiples.fold(term.constant(), i64::saturating_add)
    }

    pub fn holds(&self, f: &Formulas, formula: Formula) -> bool {
        let truth = match f.node(formula) {
            Node::Boolean => false,
            Node::AtMostZero(term) => self.value(f, term) <= 0,
            Node::And(parts) => parts.iter().all(|&part| self.holds(f, part)),
        };
        truth != formula.is_negated()
    }

    fn variable(&self, f: &Formulas, var: Var) -> i64 {
        let among = |values: &[(Var, i64)]| Some(values.iter().rfind(|(v, _)| *v == var)?.1);
        if let Some(known) = among(&self.computed.borrow()) {
            return known;
        }
        let value = match f.definition(var) {
            Definition::Free => {
                return among(&self.bound).or(self.values.get(var.index()).copied()).unwrap_or(0);
            }
            Definition::Choice { condition, then, otherwise } => {
                self.value(f, if self.holds(f, *condition) { then } else { otherwise })
            }
            Definition::Min(a, b) => self.value(f, a).min(self.value(f, b)),
            Definition::Quotient(dividend, divisor) => self.value(f, dividend).div_euclid(*divisor),
        };
        self.computed.borrow_mut().push((var, value));
        value
    }
}
