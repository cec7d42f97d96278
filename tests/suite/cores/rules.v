// `pump` is on below level 5. Each decision sends the level on `report`, which has 3 bits.
module bench;
    `include "bench.vh"
    reg [3:0] level = 3;
    reg tick = 0;
    wire [2:0] report;
    wire [3:0] code;
    wire pump, strobe, ready, fault, waiting, decided, lost;
    tank core (.clock(clock), .reset(reset), .level(level), .tick(tick), .pump(pump),
        .report(report), .report_strobe(strobe), .status_ready(ready), .status_fault(fault),
        .status_waiting(waiting), .status_decided(decided), .status_lost_trigger(lost),
        .status_fault_code(code));
    wire [13:0] outputs = {report, code, pump, strobe, ready, fault, waiting, decided, lost};

    integer since, phase, reported = 0, last_command = 0;
    always @(negedge clock) if (strobe) {reported, last_command} = {29'd0, report, cycle};

    task decide(input [3:0] given);
        begin
            `AWAIT(waiting);
            level = given;
            pause(1);
            since = cycle;
            tick = 1;
            pause(1);
            tick = 0;
            `AWAIT(decided);
        end
    endtask

    initial begin
        restart;
        `EXPECT(outputs == 0);
        decide(3);
        `EXPECT(pump && reported == 3 && ready && !fault);
        $display("response %0d", last_command - since);
        pause(1);
        `EXPECT(!decided);
        decide(6);
        `EXPECT(!pump && reported == 6);

        level = 2;
        repeat (20) begin
            tick = !tick;
            pause(1);
        end
        pause(5);
        `EXPECT(lost && !fault && !waiting);
        restart;
        `EXPECT(outputs == 0);

        decide(2);
        `EXPECT(pump && !lost);
        decide(9);
        `EXPECT(fault && code == 8 && !pump);
        decide(2);
        `EXPECT(fault && code == 8 && !pump);

        // A reset leaves nothing of a decision, however far it has come.
        for (phase = 0; phase < 100; phase = phase + 7) begin
            restart;
            `AWAIT(waiting);
            tick = 1;
            pause(phase);
            tick = 0;
            restart;
            while (!ready) begin
                `EXPECT(outputs == 0);
                pause(1);
            end
        end
        decide(4);
        `EXPECT(pump && reported == 4 && !fault);
        finish;
    end
endmodule
