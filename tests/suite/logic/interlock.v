// Trips and clears an interlock at every phase of its scan. A unit of time is a nanosecond.
// `instance.vh` has the design, the cycles of its `PERIOD`, and what it `SHOWS` for an input.
module bench;
    `include "bench.vh"
    reg [47:0] ok = ~48'd0;
    reg clear = 0;
    wire permit;
    wire [47:0] shown;
    `include "instance.vh"

    integer changed, since, slowest = 0, fastest = 1000, round;
    always @(permit or shown) changed = $time;

    // Each phase comes twice: just after its clock edge, and just before the next.
    task change(input [47:0] next_ok, input next_clear);
        begin
            `AWAIT(cycle % `PERIOD == round / 2 % `PERIOD);
            @(posedge clock) #(round % 2 ? 9 : 1) {ok, clear} = {next_ok, next_clear};
            since = $time;
            pause(15);
            if (changed - since > slowest) slowest = changed - since;
            if (changed > since && changed - since < fastest) fastest = changed - since;
        end
    endtask

    initial begin
        restart;
        `AWAIT(permit);
        pause(30);
        for (round = 0; round < 48; round = round + 1) begin
            change(~(48'd1 << round), 0);
            `EXPECT(!permit && shown == `SHOWS(round));
            // Neither later faults nor their end may change what is shown.
            change(0, 0);
            change(~48'd0, 0);
            `EXPECT(!permit && shown == `SHOWS(round));
            change(~48'd0, 1);
            `EXPECT(permit && shown == 0);
            change(~48'd0, 0);
        end
        $display("from %0d to %0d", fastest, slowest);
        finish;
    end
endmodule
