//! The order in which variables are decided: those of the latest conflicts first. This is the
//! heuristic "variable move-to-front" (VMTF).

/// A queue that keeps every variable, with the place where the search for an open one resumes.
pub(super) struct Order {
    /// The last is the first to be decided. A variable that has moved leaves a stale entry behind.
    queue: Vec<u32>,
    positions: Vec<usize>,
    /// Every variable from this position of the queue on has a value.
    cursor: usize,
}

impl Order {
    /// The variables, from 0 up.
    pub fn new(variables: usize) -> Self {
        let queue = (0..variables as u32).rev().collect();
        Self { queue, positions: (0..variables).rev().collect(), cursor: variables }
    }

    /// The first variable that is open.
    pub fn next(&mut self, is_open: impl Fn(usize) -> bool) -> Option<usize> {
        loop {
            let position = self.cursor.checked_sub(1)?;
            let variable = self.queue[position] as usize;
            if self.positions[variable] == position && is_open(variable) {
                return Some(variable);
            }
            self.cursor = position;
        }
    }

    pub fn reopen(&mut self, variable: usize) {
        self.cursor = self.cursor.max(self.positions[variable] + 1);
    }

    /// Moves variables that have values to the front, in their present order.
    pub fn promote(&mut self, mut variables: Vec<usize>) {
        if self.queue.len() > 2 * self.positions.len() {
            self.compact();
        }
        variables.sort_unstable_by_key(|&variable| self.positions[variable]);
        for variable in variables {
            self.positions[variable] = self.queue.len();
            self.queue.push(variable as u32);
        }
    }

    fn compact(&mut self) {
        let entries = self.queue.iter().copied().enumerate();
        let live = entries.filter(|&(at, variable)| self.positions[variable as usize] == at);
        self.queue = live.map(|(_, variable)| variable).collect();
        for (position, &variable) in self.queue.iter().enumerate() {
            self.positions[variable as usize] = position;
        }
        self.cursor = self.queue.len();
    }
}
