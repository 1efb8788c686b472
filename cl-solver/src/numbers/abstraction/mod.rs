//! The counter abstraction: a check as linear arithmetic, for every size and choice of constants.
//!
//! A component's *numbers* are those of its variables that stay symbolic, and its *class* is the
//! rest of its local state. A marking is described by its *quantities*: the ranged constants, how
//! many components are in each class, the numbers of each type that has exactly one component, and
//! for every other class the sum of each number. Who is wired to whom is forgotten, which only adds
//! behaviour.
//!
//! Guards and updates are *templates*: formulas and terms in which [`Number::var`] stands for the
//! number of some component, so that a substitution makes them speak of a particular one. They are
//! true to the spec only if no move leaves its range and each `% N` wraps at most twice, which
//! `cross_check::numbers` must show before any proof counts.
//!
//! `terms` translates expressions. The abstraction is then built by `parikh`, `classes`, `transitions`
//! and `start`, in this order. `filters` leads back from classes to the language.

mod classes;
mod filters;
mod parikh;
mod start;
mod terms;
mod transitions;

use cl_core::system::symbolic::{Check, Filter, Spec};
use cl_core::system::{ComponentTypeId, Expr, InteractionTypeId, StateId};

pub(crate) use self::terms::Terms;
use crate::arithmetic::{Formula, Formulas, Linear, Substitution, Var};
use crate::budget::{Exhausted, Meter};

pub(crate) struct Abstraction<'a> {
    pub spec: &'a Spec,
    pub check: &'a Check,
    /// The variable of each of the check's ranges.
    pub ranged: Vec<Var>,
    /// The value of each constant of the spec, over those.
    pub constants: Vec<Linear>,
    /// By [`ComponentTypeId`].
    pub types: Vec<Type>,
    pub transitions: Vec<Transition>,
    /// What holds of the quantities in every marking: the ranges of the constants, and that a lone
    /// component is in one class and has its numbers in range. Counts and sums are naturals.
    pub always: Formula,
    /// What also holds of them at the start. It has variables of its own.
    pub start: Formula,
    pub origins: Vec<Origin>,
}

pub(crate) struct Type {
    /// Whether every instance has exactly one component of it. Any other type is a *crowd*.
    pub is_lone: bool,
    pub numbers: Vec<Number>,
    /// That its numbers are in their ranges.
    pub in_range: Formula,
    /// Conditions on numbers that the property counts by, and that classes therefore decide.
    pub tests: Vec<Expr>,
    /// The classes that its own moves reach from its starts.
    pub classes: Vec<Class>,
}

pub(crate) struct Number {
    /// Its position among the variables of the component type.
    pub field: usize,
    /// Its value in the component that a template speaks of. For a lone type it is a quantity.
    pub var: Var,
    /// Its value in a second component, for a template that speaks of two.
    pub second: Var,
    pub low: Linear,
    pub high: Linear,
}

pub(crate) struct Class {
    pub key: ClassKey,
    /// What its tests say of its numbers.
    pub condition: Formula,
    pub count: Var,
    /// By number. A lone type has none.
    pub sums: Vec<Var>,
}

/// What the members of a class have in common.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ClassKey {
    pub state: StateId,
    /// By variable of the component type. A number has `None`.
    pub values: Vec<Option<i64>>,
    /// The truth of each of [`Type::tests`].
    pub tests: Vec<bool>,
}

/// An internal move, or an interaction with a value for each `bool` and enum that it carries.
pub(crate) struct Transition {
    pub interaction: Option<InteractionTypeId>,
    /// The numbers that it carries. Any values will do that meet the guards.
    pub open: Vec<Var>,
    /// Those that take part singly come first, and the first of all owns the step.
    pub parties: Vec<Party>,
}

/// One part of a transition.
pub(crate) struct Party {
    pub ty: ComponentTypeId,
    pub share: Share,
    /// Whether an atom or a scope says who may take the part, so that some of the type may not.
    pub is_wired: bool,
    pub moves: Vec<Move>,
}

/// How many components take a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Share {
    Single,
    /// Everybody else, and each must have a move.
    All,
    /// Everybody else who has a move.
    AllReady,
    /// One other that has a move, if there is one.
    AnyReady,
}

/// A written move, from one class to one class.
#[derive(Clone)]
pub(crate) struct Move {
    pub from: usize,
    pub to: usize,
    /// Its position among the moves of the component type.
    pub written: usize,
    /// Whether it is a `may` move.
    pub is_optional: bool,
    /// Over the constants, the component's numbers and the transition's open values.
    pub guard: Formula,
    /// The new value of each number, over the same.
    pub updates: Vec<Linear>,
}

/// The components that one atom of the rules starts in one class.
pub(crate) struct Origin {
    pub ty: ComponentTypeId,
    pub class: usize,
    pub count: Linear,
    /// What holds of the numbers of each.
    pub condition: Formula,
    /// The numbers of one of them, if there is one.
    pub witness: Vec<Linear>,
}

/// Why there is no abstraction.
pub(crate) enum Obstacle {
    Budget(Exhausted),
    /// An expression is not linear or is too large, or there are too many classes or transitions.
    OutOfReach,
}

impl From<Exhausted> for Obstacle {
    fn from(exhausted: Exhausted) -> Self {
        Self::Budget(exhausted)
    }
}

impl<'a> Abstraction<'a> {
    /// `None` if the check is [out of reach](Obstacle::OutOfReach).
    pub fn new(
        spec: &'a Spec,
        check: &'a Check,
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Exhausted> {
        match Self::build(spec, check, f, meter) {
            Ok(abstraction) => Ok(Some(abstraction)),
            Err(Obstacle::OutOfReach) => Ok(None),
            Err(Obstacle::Budget(exhausted)) => Err(exhausted),
        }
    }

    fn build(
        spec: &'a Spec,
        check: &'a Check,
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<Self, Obstacle> {
        let ranged: Vec<Var> = check.ranges.iter().map(|_| f.natural()).collect();
        let mut only_ranged = vec![Linear::default(); spec.constants.len()];
        for (range, &var) in check.ranges.iter().zip(&ranged) {
            only_ranged[range.constant] = var.into();
        }
        let terms = Terms::of_constants(&only_ranged);
        let constants = terms.numbers(f, &check.constants)?;
        let mut in_ranges = Vec::new();
        for (range, &var) in check.ranges.iter().zip(&ranged) {
            let low = terms.number(f, &range.low)?;
            in_ranges.push(f.ge(var, low));
            if let Some(high) = &range.high {
                let high = terms.number(f, high)?;
                in_ranges.push(f.le(var, high));
            }
        }
        let mut this = Self {
            spec,
            check,
            ranged,
            constants,
            types: Vec::new(),
            transitions: Vec::new(),
            always: f.and(in_ranges),
            start: Formula::TRUE,
            origins: Vec::new(),
        };
        let parikh = parikh::ParikhImage::new(&this, f, meter)?;
        let lone = parikh.lone_types(&this, f, meter)?;
        let mut moves = Vec::new();
        for (ty, is_lone) in lone.into_iter().enumerate() {
            let explored =
                classes::explore(&this, ComponentTypeId::new(ty), is_lone, &parikh, f, meter)?;
            this.types.push(explored.ty);
            moves.push(explored.moves);
        }
        this.transitions = transitions::transitions(&this, &parikh, &moves, f, meter)?;
        start::describe(&mut this, &parikh, f)?;
        if f.has_overflowed() { Err(Obstacle::OutOfReach) } else { Ok(this) }
    }

    pub fn type_ids(&self) -> impl Iterator<Item = ComponentTypeId> + use<> {
        (0..self.types.len()).map(ComponentTypeId::new)
    }

    /// Every quantity. Equations are solved for those that come late.
    pub fn quantities(&self) -> Vec<Var> {
        let (mut early, mut late) = (Vec::new(), Vec::new());
        for (id, ty) in self.type_ids().zip(&self.types) {
            for (at, class) in ty.classes.iter().enumerate() {
                if self.is_initial(id, at) { &mut late } else { &mut early }.push(class.count);
                early.extend(&class.sums);
            }
        }
        let lone = self.types.iter().filter(|ty| ty.is_lone).flat_map(|ty| &ty.numbers);
        let lone = lone.map(|number| number.var);
        early.into_iter().chain(self.ranged.iter().copied()).chain(lone).chain(late).collect()
    }

    /// Whether some component may start in the class.
    pub fn is_initial(&self, ty: ComponentTypeId, class: usize) -> bool {
        self.origins.iter().any(|origin| (origin.ty, origin.class) == (ty, class))
    }

    /// The size of a bug: the components, plus the ranged constants.
    pub fn size(&self) -> Linear {
        self.types.iter().flat_map(Type::counts).chain(self.ranged.iter().copied()).sum()
    }

    /// What the numbers of a member of the class must meet, for it to pass the filter.
    pub fn passes(
        &self,
        f: &mut Formulas,
        filter: &Filter,
        class: usize,
    ) -> Result<Formula, Obstacle> {
        let ty = &self[filter.ty];
        let key = &ty.classes[class].key;
        match &filter.condition {
            _ if !filter.states.contains(key.state) => Ok(Formula::FALSE),
            None => Ok(Formula::TRUE),
            Some(condition) => match ty.tests.iter().position(|test| *test == condition.expr) {
                Some(test) => Ok(key.tests[test].into()),
                None => Terms::of_constants(&self.constants)
                    .about(key.state, &ty.fields(key))
                    .truth(f, &condition.expr),
            },
        }
    }

    /// The name of the interaction, or of the component type and its internal move.
    pub fn name_of(&self, transition: &Transition) -> String {
        let owner = &transition.parties[0];
        match (transition.interaction, &self.spec[owner.ty]) {
            (Some(interaction), _) => self.spec[interaction].name.clone(),
            (None, ty) => format!("{}: {}", ty.name, ty.moves[owner.moves[0].written].head),
        }
    }
}

impl std::ops::Index<ComponentTypeId> for Abstraction<'_> {
    type Output = Type;

    fn index(&self, ty: ComponentTypeId) -> &Type {
        &self.types[ty.index()]
    }
}

impl Type {
    /// Whether it is a crowd whose components differ by more than their classes.
    pub fn has_sums(&self) -> bool {
        !self.is_lone && !self.numbers.is_empty()
    }

    /// The count of each class.
    pub fn counts(&self) -> impl Iterator<Item = Var> {
        self.classes.iter().map(|class| class.count)
    }

    /// Every variable of a member of the class, as a template.
    pub fn fields(&self, key: &ClassKey) -> Vec<Linear> {
        let mut fields: Vec<Linear> = key.values.iter().map(|v| v.unwrap_or(0).into()).collect();
        self.numbers.iter().for_each(|number| fields[number.field] = number.var.into());
        fields
    }

    /// Numbers for one more component. Those of a lone type are always its quantities.
    pub fn new_numbers(&self, f: &mut Formulas) -> Vec<Linear> {
        let new = |number: &Number| if self.is_lone { number.var } else { f.natural() };
        self.numbers.iter().map(new).map(Linear::from).collect()
    }

    /// Makes a template speak of the component with these numbers.
    pub fn with_numbers(&self, numbers: &[Linear]) -> Substitution {
        let mut substitution = Substitution::default();
        self.numbers
            .iter()
            .zip(numbers)
            .for_each(|(number, value)| substitution.set(number.var, value));
        substitution
    }

    /// The total of a template over so many components, whose numbers have these sums. `None`
    /// unless the template is a combination of its numbers and a plain number.
    pub fn total(&self, term: &Linear, count: &Linear, sums: &[Linear]) -> Option<Linear> {
        if term.has_overflowed() {
            return None;
        }
        let mut total = count * term.constant();
        for &(var, factor) in term.terms() {
            total.add_multiple(factor, sums.get(self.numbers.iter().position(|n| n.var == var)?)?);
        }
        Some(total)
    }
}

impl Number {
    /// Its variable in the first or the second component that a template speaks of.
    pub fn in_slot(&self, slot: usize) -> Var {
        if slot == 0 { self.var } else { self.second }
    }
}

impl Transition {
    pub fn singles(&self) -> &[Party] {
        &self.parties[..self.parties.partition_point(|party| party.share == Share::Single)]
    }

    /// The parties that do not take part singly.
    pub fn crowds(&self) -> &[Party] {
        &self.parties[self.singles().len()..]
    }
}
