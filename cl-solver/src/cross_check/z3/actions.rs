//! What can fire in an instance, with the values and the single participants written out.

use cl_core::instance::Instance;
use cl_core::system::{LabelId, Part, Role, Scope};

/// An interaction with its values and single participants, or the internal steps of one component.
pub struct Action {
    pub interaction: Option<usize>,
    pub case: usize,
    /// By part and then by component. No component is here twice.
    pub takers: Vec<Taker>,
}

/// A component that takes part singly, or is in the scope of another part.
#[derive(Clone, Copy)]
pub struct Taker {
    pub component: usize,
    pub part: usize,
    pub role: Role,
    pub label: LabelId,
}

impl Taker {
    /// Whether the action cannot fire unless this component has a move.
    pub fn can_block(&self) -> bool {
        !matches!(self.role, Role::AnyReady | Role::AllReady)
    }
}

struct Lister<'a> {
    instance: &'a Instance,
    actions: Vec<Action>,
    /// How many more components and atoms may be looked at.
    work: usize,
}

/// Every action of the instance, unless it takes more than this much work to list them.
pub fn actions(instance: &Instance, work: usize) -> Option<Vec<Action>> {
    let mut lister = Lister { instance, actions: Vec::new(), work };
    for interaction in 0..instance.interactions().len() {
        lister.choose(interaction, &mut Vec::new())?;
    }
    let label = LabelId::INTERNAL;
    for component in 0..instance.size() {
        if !instance.type_of(component).behaviour.moves(label).is_empty() {
            let takers = vec![Taker { component, part: 0, role: Role::Any, label }];
            lister.actions.push(Action { interaction: None, case: 0, takers });
        }
    }
    Some(lister.actions)
}

impl<'a> Lister<'a> {
    fn spend(&mut self, work: usize) -> Option<()> {
        self.work = self.work.checked_sub(work)?;
        Some(())
    }

    fn parts(&self, interaction: usize) -> &'a [Part] {
        &self.instance.system()[self.instance.interactions()[interaction].ty].parts
    }

    /// Lists the actions whose first single participants are these.
    fn choose(&mut self, interaction: usize, singles: &mut Vec<usize>) -> Option<()> {
        let mut parts = self.parts(interaction).iter().filter(|part| part.role.is_single());
        let Some(part) = parts.nth(singles.len()) else { return self.add(interaction, singles) };
        for component in self.range(interaction, part, singles)? {
            singles.push(component);
            self.choose(interaction, singles)?;
            singles.pop();
        }
        Some(())
    }

    /// The components that could take a part, beside these single participants.
    fn range(&mut self, interaction: usize, part: &Part, singles: &[usize]) -> Option<Vec<usize>> {
        let (components, atoms) = (self.instance.components(), self.instance.interactions());
        let (mut range, work): (Vec<usize>, usize) = match (part.role, part.scope) {
            (Role::Named(position), _) => (vec![atoms[interaction].components[position]], 1),
            (_, Scope::Everywhere) => ((0..components.len()).collect(), components.len()),
            (_, Scope::Before) => ((0..singles[0]).collect(), components.len()),
            (_, Scope::After) => ((singles[0]..components.len()).collect(), components.len()),
            (_, Scope::Via(link)) => {
                let links = atoms.iter().filter(|i| i.ty == link).map(|i| &i.components);
                let near = links.filter(|args| args.contains(&singles[0])).flatten();
                (near.copied().collect(), atoms.len())
            }
        };
        self.spend(work)?;
        range.retain(|c| components[*c].ty == part.ty && !singles.contains(c));
        range.sort_unstable();
        range.dedup();
        Some(range)
    }

    fn add(&mut self, interaction: usize, singles: &[usize]) -> Option<()> {
        let (mut members, mut next) = (Vec::new(), singles.iter());
        for (at, part) in self.parts(interaction).iter().enumerate() {
            let range = match part.role.is_single() {
                true => vec![*next.next()?],
                false => self.range(interaction, part, singles)?,
            };
            members.extend(range.into_iter().map(|component| (component, at, part.role)));
        }
        let ty = &self.instance.system()[self.instance.interactions()[interaction].ty];
        self.spend(members.len().saturating_mul(ty.cases.len()))?;
        for (case, values) in ty.cases.iter().enumerate() {
            let takers = members.iter().map(|&(component, part, role)| Taker {
                component,
                part,
                role,
                label: values.labels[part],
            });
            self.actions.push(Action {
                interaction: Some(interaction),
                case,
                takers: takers.collect(),
            });
        }
        Some(())
    }
}
