include "gate.cl";

component Turnstile = Gate<1>;
rule Spare(x) <- Turnstile(x);
