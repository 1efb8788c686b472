// Any number of pools, each with its own count, and clients that use whichever has room.
const SIZE = 2;

component Pool {
    var used: 0..=SIZE = 0;
    on get if used < SIZE { used += 1 }
    on put if used > 0 { used -= 1 }
}
component Client { states idle, working; idle -get-> working; working -put-> idle; }
interaction Get(any Client.get, any Pool.get);
interaction Put(any Client.put, any Pool.put);

rule Service() <- repeat 1.. { Pool(_) } * repeat 1.. { Client@idle(_) };

prove no_leak with SIZE = 1..: Service() never Pool[used > 0](_) * all Client@idle;
prove accounted with SIZE = 1..: Service() never Client@working(_) * all Pool[used == 0];
prove no_deadlock with SIZE = 1..: Service() never deadlock;
refute one_pool with SIZE = 1..: Service() never if count(Client@working) > SIZE;
