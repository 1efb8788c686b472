// A value with strong and weak counts. It is dropped with the last strong handle, and freed with the last of all.
const MOST = 3;
const CHECKED = true;

component Cell {
    var strong: 0..=MOST = 1;
    var weak: 0..=MOST = 0;
    var dropped: bool = false;
    var freed: bool = false;
    on clone if strong < MOST { strong += 1 }
    on release if strong > 0 { strong -= 1; dropped = strong == 0; freed = strong == 0 && weak == 0 }
    on downgrade if weak < MOST { weak += 1 }
    on upgrade if (strong > 0 || !CHECKED) && strong < MOST && weak > 0 { strong += 1; weak -= 1 }
    on forget if weak > 0 { weak -= 1; freed = strong == 0 && weak == 0 }
}
component Handle {
    states none, strong, weak;
    strong -lend-> strong;
    none -clone-> strong;
    none -downgrade-> weak;
    strong -release-> none;
    weak -upgrade-> strong;
    weak -forget-> none;
}
interaction Clone(any Handle.lend, any Handle.clone, any Cell.clone);
interaction Downgrade(any Handle.lend, any Handle.downgrade, any Cell.downgrade);
interaction Release(any Handle.release, any Cell.release);
interaction Upgrade(any Handle.upgrade, any Cell.upgrade);
interaction Forget(any Handle.forget, any Cell.forget);

rule Program() <- Cell(_) * Handle@strong(_) * repeat 0.. { Handle@none(_) };

prove no_use_after_drop with MOST = 1..: Program() never Cell[dropped](_) * Handle@strong(_);
prove no_use_after_free with MOST = 1..: Program() never Cell[freed](_) * Handle@{strong, weak}(_);
prove no_leak with MOST = 1..: Program() never Cell[!freed](_) * all Handle@none;
refute revived with MOST = 1.., CHECKED = false: Program() never Cell[dropped](_) * Handle@strong(_);
