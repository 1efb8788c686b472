//! The cells of a partial match, laid out so that isomorphic parts of a query stand side by side.
//!
//! In `Pass(a, b) * Pass(c, d)`, swapping the two atoms maps the query to itself. So it matters how
//! far each is matched, and not which is which. Each such part has a *block* of cells, and a match
//! keeps those sorted.

use cl_core::interner::Interner;
use cl_core::lower::Among;

use super::query::{Link, Query, Variable};

/// What a cell is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Item {
    Variable(usize),
    Link(usize),
}

/// Isomorphic parts, each a block of `width` cells.
#[derive(Clone, Copy)]
pub(super) struct Blocks {
    pub start: usize,
    pub width: usize,
    pub copies: usize,
}

pub(super) struct Layout {
    /// By cell. Those in no block come last.
    pub items: Vec<Item>,
    pub blocks: Vec<Blocks>,
    /// The first cell that is in no block.
    pub singles: usize,
}

/// Variables that links connect, in the order in which those name them, and all links on them.
struct Part {
    variables: Vec<usize>,
    links: Vec<usize>,
}

impl Layout {
    pub fn new(query: &Query) -> Self {
        // The variables that may still trade places. One that anything but atoms speaks of may not.
        let mut free: Vec<bool> = vec![true; query.variables.len()];
        query.condition.variables().iter().for_each(|var| free[var.index()] = false);
        if query.rests.iter().any(|rest| rest.among != Among::All) {
            free[0] = false;
        }
        query.subject.iter().for_each(|&subject| free[subject] = false);
        let (mut items, mut blocks): (Vec<Item>, Vec<Blocks>) = Default::default();
        while free.contains(&true) {
            for parts in isomorphic_parts(query, &free) {
                let first = &parts[0];
                if parts.len() == 1 {
                    // It may fall into isomorphic parts without its hub, as a star does.
                    let degree =
                        |v: &&usize| query.links.iter().filter(|l| l.args.contains(v)).count();
                    free[*first.variables.iter().max_by_key(degree).expect("a part has one")] =
                        false;
                    continue;
                }
                let width = first.variables.len() + first.links.len();
                blocks.push(Blocks { start: items.len(), width, copies: parts.len() });
                for part in &parts {
                    part.variables.iter().for_each(|&variable| free[variable] = false);
                    items.extend(part.variables.iter().copied().map(Item::Variable));
                    items.extend(part.links.iter().copied().map(Item::Link));
                }
            }
        }
        let singles = items.len();
        let variables = (0..query.variables.len()).map(Item::Variable);
        for item in variables.chain((0..query.links.len()).map(Item::Link)) {
            if !items.contains(&item) {
                items.push(item);
            }
        }
        Self { items, blocks, singles }
    }

    /// Sorts the blocks of isomorphic parts, with the untouched ones last.
    pub fn sort(&self, cells: &mut [u64]) {
        for &Blocks { start, width, copies } in &self.blocks {
            let cells = &mut cells[start..][..width * copies];
            if !cells.chunks(width).is_sorted_by(|a, b| a >= b) {
                let mut blocks: Vec<&[u64]> = cells.chunks(width).collect();
                blocks.sort_by(|a, b| b.cmp(a));
                let sorted = blocks.concat();
                cells.copy_from_slice(&sorted);
            }
        }
    }

    /// Whether the cell's block is just like the one before it, which can then stand for both.
    pub fn repeats(&self, cells: &[u64], cell: usize) -> bool {
        self.blocks.iter().any(|&Blocks { start, width, copies }| {
            (start + width..start + width * copies).contains(&cell) && {
                let first = cell - (cell - start) % width;
                cells[first - width..first] == cells[first..first + width]
            }
        })
    }
}

/// The parts of the free variables, with isomorphic ones together.
fn isomorphic_parts(query: &Query, free: &[bool]) -> Vec<Vec<Part>> {
    let mut shapes: Interner<(Vec<&Variable>, Vec<Link>)> = Interner::default();
    let mut groups: Vec<Vec<Part>> = Vec::new();
    let mut left: Vec<bool> = free.to_vec();
    while let Some(first) = left.iter().position(|&left| left) {
        let part = Part::around(query, first, &mut left);
        let shape = shapes.intern(part.shape(query));
        groups.resize_with(shapes.len(), Vec::new);
        groups[shape].push(part);
    }
    groups
}

impl Part {
    /// Takes from `left` the part that has the variable `first`.
    fn around(query: &Query, first: usize, left: &mut [bool]) -> Self {
        let (mut found, mut links, mut next) = (vec![first], Vec::new(), 0);
        left[first] = false;
        while let Some(&variable) = found.get(next) {
            next += 1;
            for (index, link) in query.links.iter().enumerate() {
                if link.args.contains(&variable) && !links.contains(&index) {
                    links.push(index);
                    found.extend(link.args.iter().filter(|&&v| std::mem::take(&mut left[v])));
                }
            }
        }
        links.sort_unstable_by_key(|&index| (query.links[index].ty, index));
        let named = links.iter().flat_map(|&index| &query.links[index].args);
        found.sort_by_key(|variable| named.clone().position(|v| v == variable));
        Self { variables: found, links }
    }

    /// Its atoms, with its own variables renamed apart from the others.
    fn shape<'q>(&self, query: &'q Query) -> (Vec<&'q Variable>, Vec<Link>) {
        let rename = |variable: &usize| {
            let own = self.variables.iter().position(|v| v == variable);
            own.map_or(*variable, |at| query.variables.len() + at)
        };
        let links = self.links.iter().map(|&index| &query.links[index]);
        let links =
            links.map(|link| Link { args: link.args.iter().map(rename).collect(), ..*link });
        (self.variables.iter().map(|&v| &query.variables[v]).collect(), links.collect())
    }
}
