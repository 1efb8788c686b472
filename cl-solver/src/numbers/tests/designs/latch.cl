// A countdown latch that wakes everybody at zero, for as many workers as it was made for.
const WORKERS = 3;
const COUNT = WORKERS;

component Latch {
    var left: 0..=COUNT = COUNT;
    on down if left > 1 { left -= 1 }
    on last if left == 1 { left = 0 }
    on closed if left > 0;
    on open if left == 0;
}
component Worker { states busy, done; final done; busy -finish-> done; }
component Waiter { states coming, asleep, through; final through; coming -sleep-> asleep; coming -pass-> through; asleep -wake-> through; }
interaction Down(any Worker.finish, any Latch.down);
interaction Last(any Worker.finish, any Latch.last, all ready Waiter.wake);
interaction Sleep(any Waiter.sleep, any Latch.closed);
interaction Pass(any Waiter.pass, any Latch.open);

rule Program() <- Latch(_) * repeat WORKERS { Worker@busy(_) } * repeat 0.. { Waiter@coming(_) };

prove not_early with WORKERS = 1..: Program() never Waiter@through(_) * Worker@busy(_);
prove all_wake with WORKERS = 1..: Program() never deadlock of Waiter;
refute too_low with WORKERS = 2.., COUNT = 1..=WORKERS: Program() never Waiter@through(_) * Worker@busy(_);
refute too_high with WORKERS = 1.., COUNT = WORKERS..: Program() never deadlock of Waiter;
