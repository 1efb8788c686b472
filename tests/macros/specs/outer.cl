// Both of these lead to `shared/gate.cl`, which is read once.
include "shared/middle.cl";
include "shared/gate.cl";

component Door = Gate<2>;
