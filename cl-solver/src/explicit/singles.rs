//! The ways in which an interaction is not blocked: its values, and who takes part singly.
//!
//! They can be exponentially many, so the backtracking can stop after any step and go on later. Of
//! choices that differ only by like components, or by the order of like parts, it makes one.

use cl_core::system::{InteractionType, Role, Scope};

use super::cases::FEW_CASES;
use super::compiled::Compiled;

/// Stands for the component of a part that has none.
const NOBODY: u32 = u32::MAX;

/// What a search that can pause came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Next {
    Found,
    Paused,
    Done,
}

/// One choice of the backtracking.
#[derive(Clone, Copy, Debug)]
enum Level {
    /// The component of a plain `any` part.
    Part(usize),
    /// The case, which comes as soon as the first participant is known.
    Case,
}

#[derive(Debug, Default)]
pub(super) struct Singles {
    pub interaction: usize,
    pub case: usize,
    /// The component of each part that is taken singly.
    pub chosen: Vec<u32>,
    /// Each choice, with where its next option lies.
    levels: Vec<(Level, usize)>,
    /// How many of them are made or being made.
    open: usize,
}

/// A marking, and the components that block a step by having no move in it.
pub(super) struct View<'a, B> {
    pub net: &'a Compiled,
    pub marking: &'a [u64],
    pub blocks: B,
}

impl Singles {
    /// Begins with an interaction. The marking must stay the same until it is done.
    pub fn start(&mut self, net: &Compiled, interaction: usize, marking: &[u64]) {
        let atom = &net.instance.interactions()[interaction];
        self.interaction = interaction;
        self.open = usize::from(!net.repeats(interaction, marking) && atom.can_fire());
        self.chosen.clear();
        self.levels.clear();
        for (at, part) in net.instance.system()[atom.ty].parts.iter().enumerate() {
            self.chosen.push(match part.role {
                Role::Named(position) => atom.components[position] as u32,
                _ => NOBODY,
            });
            self.levels.extend((part.role == Role::Any).then_some((Level::Part(at), 0)));
            self.levels.extend((at == 0).then_some((Level::Case, 0)));
        }
    }

    pub fn ty<'a>(&self, net: &'a Compiled) -> &'a InteractionType {
        &net.instance.system()[net.instance.interactions()[self.interaction].ty]
    }

    /// The components of a part that is not taken singly, without those that are.
    pub fn others<'a>(&'a self, net: &'a Compiled, part: usize) -> impl Iterator<Item = usize> {
        let range = net.scopes.range(&self.ty(net).parts[part], self.chosen[0]).iter();
        range.filter(|c| !self.chosen.contains(c)).map(|&c| c as usize)
    }

    /// Whether a like component that does not take part singly comes before this one.
    pub fn free_twin(&self, net: &Compiled, component: usize, marking: &[u64]) -> Option<usize> {
        net.symmetry.twin(component, marking).filter(|&twin| !self.chosen.contains(&(twin as u32)))
    }

    /// Goes on to the next way, unless `cost` reaches `most` first.
    pub fn next(
        &mut self,
        view: &View<'_, impl Fn(usize) -> bool>,
        cost: &mut usize,
        most: usize,
    ) -> Next {
        let ty = self.ty(view.net);
        while let Some(depth) = self.open.checked_sub(1) {
            if *cost >= most {
                return Next::Paused;
            }
            *cost += 8 + ty.parts.len();
            let (level, cursor) = self.levels[depth];
            let found = match level {
                Level::Part(part) => self.next_component(view, ty, part, cursor, cost),
                Level::Case => self.next_case(view, ty, cursor, cost),
            };
            let Some(found) = found else {
                self.open = depth;
                continue;
            };
            self.levels[depth].1 = found + 1;
            if let Some(&(next, _)) = self.levels.get(depth + 1) {
                self.levels[depth + 1].1 = self.first_option(ty, next);
                self.open += 1;
            } else if self.nobody_blocks(view, ty, cost) {
                return Next::Found;
            }
        }
        Next::Done
    }

    /// A part that is like the one before it takes a later component.
    fn first_option(&self, ty: &InteractionType, level: Level) -> usize {
        let Level::Part(part) = level else { return 0 };
        let unscoped = || ty.parts.iter().all(|part| part.scope == Scope::Everywhere);
        if ty.parts[part] != ty.parts[part - 1] || part == 1 && !unscoped() {
            return 0;
        }
        self.levels[if part == 1 { 0 } else { self.open - 1 }].1
    }

    fn next_component(
        &mut self,
        view: &View<'_, impl Fn(usize) -> bool>,
        ty: &InteractionType,
        part: usize,
        cursor: usize,
        cost: &mut usize,
    ) -> Option<usize> {
        self.chosen[part] = NOBODY;
        let range = view.net.scopes.range(&ty.parts[part], self.chosen[0]);
        let found = (cursor..range.len()).find(|&at| {
            let c = range[at] as usize;
            *cost += 3;
            self.free_twin(view.net, c, view.marking).is_none()
                && !self.chosen.contains(&range[at])
                && (part == 0 || self.is_able(view, ty, part, c, cost))
        })?;
        self.chosen[part] = range[found];
        Some(found)
    }

    fn next_case(
        &mut self,
        view: &View<'_, impl Fn(usize) -> bool>,
        ty: &InteractionType,
        mut case: usize,
        cost: &mut usize,
    ) -> Option<usize> {
        let net = view.net;
        let id = net.instance.interactions()[self.interaction].ty;
        let index = (ty.cases.len() > FEW_CASES).then(|| net.cases.get(&id)).flatten();
        let narrowed = index.and_then(|index| {
            let c = match self.chosen[index.part] {
                NOBODY => net.scopes.of_type(ty.parts[index.part].ty)[0],
                c => c,
            } as usize;
            (view.blocks)(c).then(|| (index, net.layout.fields[c].get(view.marking)))
        });
        loop {
            self.case = match narrowed {
                Some((index, local)) => index.next(local, case)?,
                None => (case < ty.cases.len()).then_some(case)?,
            };
            *cost += 2 + ty.parts.len();
            let mut known = self.chosen.iter().enumerate().filter(|&(_, &c)| c != NOBODY);
            if known.all(|(part, &c)| self.is_able(view, ty, part, c as usize, cost)) {
                return Some(self.case);
            }
            case = self.case + 1;
        }
    }

    fn nobody_blocks(
        &self,
        view: &View<'_, impl Fn(usize) -> bool>,
        ty: &InteractionType,
        cost: &mut usize,
    ) -> bool {
        let mut alls = (0..ty.parts.len()).filter(|&part| ty.parts[part].role == Role::All);
        alls.all(|part| self.others(view.net, part).all(|c| self.is_able(view, ty, part, c, cost)))
    }

    #[inline]
    fn is_able(
        &self,
        view: &View<'_, impl Fn(usize) -> bool>,
        ty: &InteractionType,
        part: usize,
        component: usize,
        cost: &mut usize,
    ) -> bool {
        *cost += 10;
        let label = ty.cases[self.case].labels[part];
        !(view.blocks)(component) || !view.net.moves(component, label, view.marking).is_empty()
    }
}
