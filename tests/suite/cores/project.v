// A chart clamps, and sets a flag. A sequencer then runs a spindle for 20 us, at 10 MHz.
module bench;
    `include "bench.vh"
    reg start = 0, guard = 1;
    wire clamp, spindle, ready, fault;
    cell_ core (.clock(clock), .reset(reset), .press_start(start), .press_reset(1'b0),
        .drill_guard(guard), .press_clamp(clamp), .drill_spindle(spindle), .status_ready(ready),
        .status_fault(fault));

    integer since;
    initial begin
        restart;
        `AWAIT(ready);
        pause(1000);
        `EXPECT(!clamp && !spindle);
        start = 1;
        `AWAIT(spindle);
        since = cycle;
        `EXPECT(clamp);
        `AWAIT(!spindle);
        `EXPECT(cycle - since == 200 && !fault);
        finish;
    end
endmodule
