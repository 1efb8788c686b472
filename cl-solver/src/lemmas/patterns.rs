//! Converts between cubes and what the rest of the verifier speaks of: patterns and markings.

use cl_core::instance::{Instance, all_distinct};
use cl_core::system::{
    ComponentTypeId, Condition, Filter, InteractionAtom, LocalId, LocalSet, Pattern, Var,
};

use super::cube::{Atom, Cube};
use super::sets::Sets;
use super::theory::{Stop, Theory};

impl Theory<'_> {
    /// Cubes whose union is the pattern without its counting.
    pub fn cubes_of(&mut self, pattern: &Pattern) -> Result<Vec<Cube>, Stop> {
        let (mut cube, mut cubes) = (Cube::default(), Vec::new());
        let mut image: Vec<Option<usize>> = vec![None; pattern.variables.len()];
        for atom in &pattern.components {
            image[atom.var.index()] = Some(cube.push(self.sets.of(atom.ty, &atom.locals))?);
        }
        for rest in &pattern.rest {
            cube.set_rest(self.sets.of(rest.ty, &rest.locals), &self.sets);
        }
        self.identify(pattern, cube, &mut image, &mut cubes)?;
        Ok(cubes)
    }

    /// Gives a component to each variable that has none in `image`, in every way. Such a variable has
    /// no component atom, so it may be any component so far, or a new one from the rest.
    fn identify(
        &mut self,
        pattern: &Pattern,
        mut cube: Cube,
        image: &mut [Option<usize>],
        cubes: &mut Vec<Cube>,
    ) -> Result<(), Stop> {
        self.tick(10 + 4 * pattern.interactions.len())?;
        let known = pattern.interactions.iter().filter_map(|atom| {
            let args = atom.args.iter().map(|var| Some(image[var.index()]? as u8));
            Some(Atom { ty: atom.ty, args: args.collect::<Option<_>>()? })
        });
        cube.atoms = known.collect();
        if !all_distinct(&cube.atoms) || cube.components.iter().any(|set| set.is_empty()) {
            return Ok(());
        }
        let Some(next) = image.iter().position(Option::is_none) else {
            let image: Vec<usize> = image.iter().flatten().copied().collect();
            return self.apply(&pattern.condition, &cube, &image, cubes);
        };
        let ty = pattern.type_of(Var::new(next));
        for component in (0..cube.len()).filter(|&c| cube.components[c].ty == ty) {
            image[next] = Some(component);
            self.identify(pattern, cube.clone(), image, cubes)?;
        }
        image[next] = Some(cube.push(cube.rest_of(ty, &self.sets))?);
        self.identify(pattern, cube, image, cubes)?;
        image[next] = None;
        Ok(())
    }

    /// Adds a part of the cube for each clause of the condition that can hold in it.
    fn apply(
        &mut self,
        condition: &Condition,
        cube: &Cube,
        image: &[usize],
        cubes: &mut Vec<Cube>,
    ) -> Result<(), Stop> {
        for clause in condition.clauses() {
            self.tick(20 + cube.len() + 4 * clause.len())?;
            self.meter.fits(cubes.len() * 2 * cube.bytes())?;
            let (mut part, at) = (cube.clone(), |var: &Var| image[var.index()]);
            let possible = clause.into_iter().all(|literal| match literal {
                Condition::In(var, locals) => {
                    let set = &mut part.components[at(var)];
                    *set = self.sets.of(set.ty, &(&self.sets[*set] & locals));
                    !set.is_empty()
                }
                Condition::Before(a, b) => part.put_before(at(a), at(b)),
                Condition::Same(a, b) => at(a) == at(b),
                Condition::Distinct(a, b) => at(a) != at(b),
                Condition::All(_) | Condition::Any(_) => unreachable!("a clause has only literals"),
            });
            cubes.extend(possible.then(|| part.sorted()));
        }
        Ok(())
    }

    /// The cube of just this marking of this instance. It has the order only `with_order`.
    pub fn cube_of(
        &mut self,
        instance: &Instance,
        marking: &[LocalId],
        with_order: bool,
    ) -> Result<Cube, Stop> {
        let mut cube = Cube::default();
        for (component, &local) in instance.components().iter().zip(marking) {
            cube.push(self.sets.of(component.ty, &LocalSet::of(local)))?;
        }
        for interaction in instance.interactions().iter().filter(|atom| !atom.components.is_empty())
        {
            let args = interaction.components.iter().map(|&component| component as u8).collect();
            cube.add_atom(Atom { ty: interaction.ty, args })?;
        }
        for later in (1..cube.len()).filter(|_| with_order) {
            cube.put_before(later - 1, later);
        }
        for ty in (0..instance.system().component_types().len()).map(ComponentTypeId::new) {
            // If no instance has two of the type, its one component already rules out all others.
            if cube.components.iter().all(|set| set.ty != ty) || !self.is_lone(ty)? {
                cube.set_rest(Sets::none(ty), &self.sets);
            }
        }
        Ok(cube.sorted())
    }

    /// The cubes as the language writes them.
    pub fn texts<'c>(&self, cubes: impl IntoIterator<Item = &'c Cube>) -> Vec<String> {
        let universe = self.sets.universe();
        cubes
            .into_iter()
            .map(|cube| self.sets.system.pattern_text(&cube.pattern(&self.sets), &universe))
            .collect()
    }
}

impl Cube {
    /// The cube as a pattern, in which only the components that a fact is about have names.
    pub fn pattern(&self, sets: &Sets) -> Pattern {
        let (mut pattern, linked) = (Pattern::default(), self.linked());
        for (at, &set) in self.components.iter().enumerate() {
            pattern.add_component(set.ty, sets[set].clone());
            pattern.variables[at].name = match (linked >> at & 1, at) {
                (0, _) => "_".to_owned(),
                (_, ..26) => char::from(b'a' + at as u8).to_string(),
                _ => format!("x{at}"),
            };
        }
        pattern.interactions.extend(self.atoms.iter().map(|atom| InteractionAtom {
            ty: atom.ty,
            args: atom.args.iter().map(|&arg| Var::new(arg.into())).collect(),
        }));
        pattern
            .rest
            .extend(self.rest.iter().map(|&set| Filter { ty: set.ty, locals: sets[set].clone() }));
        let order = self
            .steps_of_order()
            .into_iter()
            .map(|(a, b)| Condition::Before(Var::new(a), Var::new(b)));
        Pattern { condition: Condition::All(order.collect()), ..pattern }
    }
}
