//! A design as counters that each move changes by constants.

use crate::arithmetic::{Formula, Formulas, Linear, Model, Var};

/// Its formulas speak of the constants and the counters of one marking.
pub(super) struct CounterSystem {
    pub formulas: Formulas,
    /// The ranged constants.
    pub constants: Vec<Var>,
    /// How many components each class has, and the numbers of those that are alone of their type.
    pub counters: Vec<Var>,
    pub start: Formula,
    /// What holds in every reachable marking: no count is negative, and numbers are in range.
    pub always: Formula,
    pub moves: Vec<Move>,
    /// The size of a bug: the components, plus the ranged constants.
    pub size: Linear,
}

impl CounterSystem {
    /// The marking with these values, on which formulas can be evaluated.
    pub fn marking(&self, constants: &[i64], counters: &[i64]) -> Model {
        let values = self.constants.iter().zip(constants).chain(self.counters.iter().zip(counters));
        Model::new(values.rev().map(|(&var, &value)| (var, value.into())))
    }
}

pub(super) struct Move {
    /// What the design calls it. Several moves may have one name.
    pub name: String,
    /// It holds wherever the move is enabled.
    pub guard: Formula,
    /// Whether the guard holds nowhere else. Who is wired to whom is not in it.
    pub is_exact: bool,
    /// What it adds to the counters, by their positions. No amount is 0.
    pub effect: Vec<(usize, i64)>,
    pub is_due: bool,
    /// Those who take part singly, the owner first.
    pub shifts: Vec<Shift>,
}

/// The counters of a participant's class before and after a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shift {
    pub from: usize,
    pub to: usize,
}

impl Move {
    /// The counter of its owner's class.
    pub fn owner(&self) -> usize {
        self.shifts[0].from
    }

    /// Whether a participant leaves this class, even if another one enters it.
    pub fn leaves(&self, class: usize) -> bool {
        self.shifts.iter().any(|shift| shift.from == class && shift.to != class)
    }
}
