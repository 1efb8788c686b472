//! The names that every report and export gives to the parts of an instance.

use crate::instance::{Instance, Place};
use crate::system::{ComponentType, StateSet};

impl Instance {
    /// The type and position of a component: `Station#3`.
    pub fn component_name(&self, component: usize) -> String {
        format!("{}#{component}", self.type_of(component).name)
    }

    /// The type and participants of the interaction at this position: `Pass(#2, #3)`.
    pub fn interaction_name(&self, interaction: usize) -> String {
        let interaction = &self.interactions()[interaction];
        let participants: Vec<_> = interaction.components.iter().map(|c| format!("#{c}")).collect();
        format!("{}({})", self.system()[interaction.ty].name, participants.join(", "))
    }

    /// The name of a place's state: `holding`.
    pub fn state_name(&self, place: Place) -> &str {
        &self.type_of(place.component).states[place.state.index()]
    }
}

impl ComponentType {
    /// Some of its states, as a spec writes them after `@`: `idle`, or `{idle, holding}`.
    pub fn state_names(&self, states: StateSet) -> String {
        let names: Vec<&str> = states.iter().map(|s| self.states[s.index()].as_str()).collect();
        match names[..] {
            [name] => name.to_owned(),
            _ => format!("{{{}}}", names.join(", ")),
        }
    }
}
