// Two cores of different ladders, of which the first drives the second.
module bench;
    `include "bench.vh"
    reg a = 0;
    wire same, inverse;
    copy first (.clock(clock), .reset(reset), .a(a), .x(same));
    copy_not second (.clock(clock), .reset(reset), .a(same), .x(inverse));

    initial begin
        restart;
        `AWAIT(inverse);
        a = 1;
        `AWAIT(!inverse);
        `EXPECT(same);
        finish;
    end
endmodule
