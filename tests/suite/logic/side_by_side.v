// One ladder in each back end, with a scan every 100 cycles, and logic that compares the two.
module bench;
    `include "bench.vh"
    reg start = 0, stop = 0;
    wire [1:0] of_tables, of_logic;
    wire tables_scanned, differ;
    belt_in_tables slow (.clock(clock), .reset(reset), .start(start), .stop(stop),
        .belt(of_tables[0]), .lamp(of_tables[1]), .status_scanned(tables_scanned));
    belt_in_logic fast (.clock(clock), .reset(reset), .start(start), .stop(stop),
        .belt(of_logic[0]), .lamp(of_logic[1]));
    referee judge (.clock(clock), .reset(reset), .a(of_tables[0]), .b(of_logic[0]),
        .differ(differ));

    task press(input [1:0] buttons, input integer scans, input [1:0] expected);
        begin
            {start, stop} = buttons;
            pause(100 * scans);
            `EXPECT(of_tables == expected && of_logic == expected && !differ);
        end
    endtask

    integer differences = 0;
    always @(posedge differ) differences = differences + 1;

    initial begin
        restart;
        `AWAIT(tables_scanned);
        press(2'b00, 2, 2'b00);
        press(2'b10, 2, 2'b01);
        press(2'b00, 90, 2'b01);
        press(2'b00, 110, 2'b11);
        press(2'b11, 2, 2'b00);
        // The two do not scan in step, so the referee has seen each change.
        `EXPECT(differences == 2);
        finish;
    end
endmodule
