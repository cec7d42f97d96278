<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201" xmlns:xhtml="http://www.w3.org/1999/xhtml">
  <fileHeader companyName="" productName="rulefab" productVersion="0.1.0" creationDateTime="1970-01-01T00:00:00"/>
  <contentHeader name="table_ladder">
    <coordinateInfo>
      <fbd>
        <scaling x="10" y="10"/>
      </fbd>
      <ld>
        <scaling x="10" y="10"/>
      </ld>
      <sfc>
        <scaling x="10" y="10"/>
      </sfc>
    </coordinateInfo>
  </contentHeader>
  <types>
    <dataTypes/>
    <pous>
      <pou name="table_ladder" pouType="program">
        <interface>
          <inputVars>
            <variable name="reset">
              <type>
                <BOOL/>
              </type>
              <documentation>
                <xhtml:p>starts again</xhtml:p>
              </documentation>
            </variable>
          </inputVars>
          <outputVars>
            <variable name="fault">
              <type>
                <BOOL/>
              </type>
              <documentation>
                <xhtml:p>a mark has failed</xhtml:p>
              </documentation>
            </variable>
          </outputVars>
          <localVars>
            <variable name="fault_mark">
              <type>
                <INT/>
              </type>
              <documentation>
                <xhtml:p>which one</xhtml:p>
              </documentation>
            </variable>
          </localVars>
          <inputVars>
            <variable name="safe">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="latch">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="latched">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="state">
              <type>
                <BOOL/>
              </type>
            </variable>
          </inputVars>
          <outputVars>
            <variable name="clamp">
              <type>
                <BOOL/>
              </type>
            </variable>
          </outputVars>
          <localVars>
            <variable name="table_target">
              <type>
                <INT/>
              </type>
            </variable>
            <variable name="table_run">
              <type>
                <BOOL/>
              </type>
            </variable>
          </localVars>
          <inputVars>
            <variable name="table_position">
              <type>
                <INT/>
              </type>
            </variable>
          </inputVars>
          <localVars>
            <variable name="table_at_load">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="table_at_press">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="step0_1">
              <type>
                <BOOL/>
              </type>
              <addData>
                <data name="urn:rulefab:ladder:1" handleUnknown="preserve">
                  <variable hidden="true" xmlns="urn:rulefab:ladder:1"/>
                </data>
              </addData>
            </variable>
            <variable name="step0_1_rise">
              <type>
                <BOOL/>
              </type>
              <addData>
                <data name="urn:rulefab:ladder:1" handleUnknown="preserve">
                  <variable hidden="true" xmlns="urn:rulefab:ladder:1"/>
                </data>
              </addData>
            </variable>
            <variable name="step0_2">
              <type>
                <BOOL/>
              </type>
              <addData>
                <data name="urn:rulefab:ladder:1" handleUnknown="preserve">
                  <variable hidden="true" xmlns="urn:rulefab:ladder:1"/>
                </data>
              </addData>
            </variable>
            <variable name="step0_2_rise">
              <type>
                <BOOL/>
              </type>
              <addData>
                <data name="urn:rulefab:ladder:1" handleUnknown="preserve">
                  <variable hidden="true" xmlns="urn:rulefab:ladder:1"/>
                </data>
              </addData>
            </variable>
            <variable name="step0_3">
              <type>
                <BOOL/>
              </type>
              <addData>
                <data name="urn:rulefab:ladder:1" handleUnknown="preserve">
                  <variable hidden="true" xmlns="urn:rulefab:ladder:1"/>
                </data>
              </addData>
            </variable>
            <variable name="step0_3_rise">
              <type>
                <BOOL/>
              </type>
              <addData>
                <data name="urn:rulefab:ladder:1" handleUnknown="preserve">
                  <variable hidden="true" xmlns="urn:rulefab:ladder:1"/>
                </data>
              </addData>
            </variable>
            <variable name="step0_4">
              <type>
                <BOOL/>
              </type>
              <addData>
                <data name="urn:rulefab:ladder:1" handleUnknown="preserve">
                  <variable hidden="true" xmlns="urn:rulefab:ladder:1"/>
                </data>
              </addData>
            </variable>
            <variable name="step0_4_rise">
              <type>
                <BOOL/>
              </type>
              <addData>
                <data name="urn:rulefab:ladder:1" handleUnknown="preserve">
                  <variable hidden="true" xmlns="urn:rulefab:ladder:1"/>
                </data>
              </addData>
            </variable>
            <variable name="cycle_again">
              <type>
                <BOOL/>
              </type>
              <addData>
                <data name="urn:rulefab:ladder:1" handleUnknown="preserve">
                  <variable hidden="true" xmlns="urn:rulefab:ladder:1"/>
                </data>
              </addData>
            </variable>
          </localVars>
          <localVars>
            <variable name="mark2">
              <type>
                <derived name="TON"/>
              </type>
            </variable>
          </localVars>
        </interface>
        <body>
          <LD>
            <comment localId="1" width="800" height="60">
              <position x="40" y="40"/>
              <content>
                <xhtml:p>SECTION 1: INITIAL SETTINGS
line 6: a reset ends the fault</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="2" width="10" height="160">
              <position x="40" y="140"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="140"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="3" width="30" height="20">
              <position x="100" y="150"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="2">
                  <position x="100" y="160"/>
                  <position x="50" y="160"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>reset</variable>
            </contact>
            <coil localId="4" width="30" height="20" storage="reset" executionOrderId="1">
              <position x="370" y="150"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="3">
                  <position x="370" y="160"/>
                  <position x="130" y="160"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>fault</variable>
            </coil>
            <inVariable localId="6" width="110" height="20">
              <position x="210" y="240"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>0</expression>
            </inVariable>
            <block localId="5" width="100" height="110" typeName="MOVE" executionOrderId="2">
              <position x="340" y="190"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="3">
                      <position x="340" y="220"/>
                      <position x="190" y="220"/>
                      <position x="190" y="160"/>
                      <position x="130" y="160"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="6">
                      <position x="340" y="250"/>
                      <position x="320" y="250"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="60"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <outVariable localId="7" width="110" height="20" executionOrderId="3">
              <position x="460" y="240"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="5" formalParameter="OUT">
                  <position x="460" y="250"/>
                  <position x="450" y="250"/>
                  <position x="440" y="250"/>
                </connection>
              </connectionPointIn>
              <expression>fault_mark</expression>
            </outVariable>
            <rightPowerRail localId="8" width="10" height="160">
              <position x="590" y="140"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="4">
                  <position x="590" y="160"/>
                  <position x="400" y="160"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="9" width="800" height="40">
              <position x="40" y="340"/>
              <content>
                <xhtml:p>line 3: clamp as it starts</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="10" width="10" height="40">
              <position x="40" y="420"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="11" width="30" height="20">
              <position x="100" y="430"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="10">
                  <position x="100" y="440"/>
                  <position x="50" y="440"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>reset</variable>
            </contact>
            <coil localId="12" width="30" height="20" storage="reset" executionOrderId="4">
              <position x="240" y="430"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="11">
                  <position x="240" y="440"/>
                  <position x="130" y="440"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>clamp</variable>
            </coil>
            <rightPowerRail localId="13" width="10" height="40">
              <position x="330" y="420"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="12">
                  <position x="330" y="440"/>
                  <position x="270" y="440"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="14" width="800" height="40">
              <position x="40" y="500"/>
              <content>
                <xhtml:p>line 4: table as it starts</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="15" width="10" height="100">
              <position x="40" y="580"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="16" width="30" height="20">
              <position x="100" y="590"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="15">
                  <position x="100" y="600"/>
                  <position x="50" y="600"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>reset</variable>
            </contact>
            <inVariable localId="18" width="110" height="20">
              <position x="210" y="620"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>0</expression>
            </inVariable>
            <block localId="17" width="100" height="110" typeName="MOVE" executionOrderId="5">
              <position x="340" y="570"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="16">
                      <position x="340" y="600"/>
                      <position x="130" y="600"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="18">
                      <position x="340" y="630"/>
                      <position x="320" y="630"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="60"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <outVariable localId="19" width="110" height="20" executionOrderId="6">
              <position x="460" y="620"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="17" formalParameter="OUT">
                  <position x="460" y="630"/>
                  <position x="450" y="630"/>
                  <position x="440" y="630"/>
                </connection>
              </connectionPointIn>
              <expression>table_target</expression>
            </outVariable>
            <rightPowerRail localId="20" width="10" height="100">
              <position x="590" y="580"/>
            </rightPowerRail>
            <comment localId="21" width="800" height="60">
              <position x="40" y="720"/>
              <content>
                <xhtml:p>SECTION 2: RESET OF THE FLAGS
line 6: the machine cycle begins again</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="22" width="10" height="220">
              <position x="40" y="820"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="140"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="200"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="23" width="30" height="20">
              <position x="100" y="830"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="22">
                  <position x="100" y="840"/>
                  <position x="50" y="840"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>reset</variable>
            </contact>
            <contact localId="24" width="30" height="20">
              <position x="100" y="890"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="22">
                  <position x="100" y="900"/>
                  <position x="50" y="900"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>cycle_again</variable>
            </contact>
            <coil localId="26" width="30" height="20" storage="reset" executionOrderId="7">
              <position x="240" y="830"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="23">
                  <position x="240" y="840"/>
                  <position x="190" y="840"/>
                  <position x="130" y="840"/>
                </connection>
                <connection refLocalId="24">
                  <position x="240" y="840"/>
                  <position x="190" y="840"/>
                  <position x="190" y="900"/>
                  <position x="130" y="900"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_1</variable>
            </coil>
            <coil localId="27" width="30" height="20" storage="reset" executionOrderId="8">
              <position x="240" y="890"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="23">
                  <position x="240" y="900"/>
                  <position x="190" y="900"/>
                  <position x="190" y="840"/>
                  <position x="130" y="840"/>
                </connection>
                <connection refLocalId="24">
                  <position x="240" y="900"/>
                  <position x="190" y="900"/>
                  <position x="130" y="900"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_2</variable>
            </coil>
            <coil localId="28" width="30" height="20" storage="reset" executionOrderId="9">
              <position x="240" y="950"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="23">
                  <position x="240" y="960"/>
                  <position x="190" y="960"/>
                  <position x="190" y="840"/>
                  <position x="130" y="840"/>
                </connection>
                <connection refLocalId="24">
                  <position x="240" y="960"/>
                  <position x="190" y="960"/>
                  <position x="190" y="900"/>
                  <position x="130" y="900"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_3</variable>
            </coil>
            <coil localId="29" width="30" height="20" storage="reset" executionOrderId="10">
              <position x="240" y="1010"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="23">
                  <position x="240" y="1020"/>
                  <position x="190" y="1020"/>
                  <position x="190" y="840"/>
                  <position x="130" y="840"/>
                </connection>
                <connection refLocalId="24">
                  <position x="240" y="1020"/>
                  <position x="190" y="1020"/>
                  <position x="190" y="900"/>
                  <position x="130" y="900"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_4</variable>
            </coil>
            <rightPowerRail localId="30" width="10" height="220">
              <position x="330" y="820"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="26">
                  <position x="330" y="840"/>
                  <position x="270" y="840"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="0" y="80"/>
                <connection refLocalId="27">
                  <position x="330" y="900"/>
                  <position x="270" y="900"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="0" y="140"/>
                <connection refLocalId="28">
                  <position x="330" y="960"/>
                  <position x="270" y="960"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="0" y="200"/>
                <connection refLocalId="29">
                  <position x="330" y="1020"/>
                  <position x="270" y="1020"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="31" width="800" height="60">
              <position x="40" y="1080"/>
              <content>
                <xhtml:p>SECTION 3: EVENTS AND FAULTS
line 4: table has been ordered to load, and is there</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="32" width="10" height="100">
              <position x="40" y="1180"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <inVariable localId="36" width="110" height="20">
              <position x="70" y="1220"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>table_target</expression>
            </inVariable>
            <inVariable localId="37" width="110" height="20">
              <position x="70" y="1250"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>0</expression>
            </inVariable>
            <block localId="33" width="100" height="110" typeName="EQ" executionOrderId="11">
              <position x="200" y="1170"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="32">
                      <position x="200" y="1200"/>
                      <position x="50" y="1200"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="36">
                      <position x="200" y="1230"/>
                      <position x="180" y="1230"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="90"/>
                    <connection refLocalId="37">
                      <position x="200" y="1260"/>
                      <position x="180" y="1260"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <inVariable localId="38" width="110" height="20">
              <position x="470" y="1220"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>table_position</expression>
            </inVariable>
            <inVariable localId="39" width="110" height="20">
              <position x="470" y="1250"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>0</expression>
            </inVariable>
            <block localId="34" width="100" height="110" typeName="EQ" executionOrderId="12">
              <position x="600" y="1170"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="33" formalParameter="OUT">
                      <position x="600" y="1200"/>
                      <position x="300" y="1200"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="38">
                      <position x="600" y="1230"/>
                      <position x="580" y="1230"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="90"/>
                    <connection refLocalId="39">
                      <position x="600" y="1260"/>
                      <position x="580" y="1260"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <coil localId="35" width="30" height="20" executionOrderId="13">
              <position x="900" y="1190"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="34" formalParameter="OUT">
                  <position x="900" y="1200"/>
                  <position x="700" y="1200"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>table_at_load</variable>
            </coil>
            <rightPowerRail localId="40" width="10" height="100">
              <position x="990" y="1180"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="35">
                  <position x="990" y="1200"/>
                  <position x="930" y="1200"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="41" width="800" height="40">
              <position x="40" y="1320"/>
              <content>
                <xhtml:p>line 4: table has been ordered to press, and is there</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="42" width="10" height="100">
              <position x="40" y="1400"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <inVariable localId="46" width="110" height="20">
              <position x="70" y="1440"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>table_target</expression>
            </inVariable>
            <inVariable localId="47" width="110" height="20">
              <position x="70" y="1470"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>5</expression>
            </inVariable>
            <block localId="43" width="100" height="110" typeName="EQ" executionOrderId="14">
              <position x="200" y="1390"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="42">
                      <position x="200" y="1420"/>
                      <position x="50" y="1420"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="46">
                      <position x="200" y="1450"/>
                      <position x="180" y="1450"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="90"/>
                    <connection refLocalId="47">
                      <position x="200" y="1480"/>
                      <position x="180" y="1480"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <inVariable localId="48" width="110" height="20">
              <position x="470" y="1440"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>table_position</expression>
            </inVariable>
            <inVariable localId="49" width="110" height="20">
              <position x="470" y="1470"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>5</expression>
            </inVariable>
            <block localId="44" width="100" height="110" typeName="EQ" executionOrderId="15">
              <position x="600" y="1390"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="43" formalParameter="OUT">
                      <position x="600" y="1420"/>
                      <position x="300" y="1420"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="48">
                      <position x="600" y="1450"/>
                      <position x="580" y="1450"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="90"/>
                    <connection refLocalId="49">
                      <position x="600" y="1480"/>
                      <position x="580" y="1480"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <coil localId="45" width="30" height="20" executionOrderId="16">
              <position x="900" y="1410"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="44" formalParameter="OUT">
                  <position x="900" y="1420"/>
                  <position x="700" y="1420"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>table_at_press</variable>
            </coil>
            <rightPowerRail localId="50" width="10" height="100">
              <position x="990" y="1400"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="45">
                  <position x="990" y="1420"/>
                  <position x="930" y="1420"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="51" width="800" height="40">
              <position x="40" y="1540"/>
              <content>
                <xhtml:p>line 6: WHEN latch IF safe DO clamp ON</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="52" width="10" height="280">
              <position x="40" y="1620"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="140"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="200"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="260"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="53" width="30" height="20" negated="true">
              <position x="100" y="1630"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="52">
                  <position x="100" y="1640"/>
                  <position x="50" y="1640"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>reset</variable>
            </contact>
            <contact localId="54" width="30" height="20" negated="true">
              <position x="240" y="1630"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="53">
                  <position x="240" y="1640"/>
                  <position x="130" y="1640"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_1</variable>
            </contact>
            <contact localId="55" width="30" height="20">
              <position x="380" y="1630"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="54">
                  <position x="380" y="1640"/>
                  <position x="270" y="1640"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>latch</variable>
            </contact>
            <contact localId="56" width="30" height="20" negated="true">
              <position x="520" y="1630"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="55">
                  <position x="520" y="1640"/>
                  <position x="410" y="1640"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>fault</variable>
            </contact>
            <contact localId="57" width="30" height="20" negated="true">
              <position x="660" y="1630"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="56">
                  <position x="660" y="1640"/>
                  <position x="550" y="1640"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>safe</variable>
            </contact>
            <coil localId="58" width="30" height="20" storage="set" executionOrderId="17">
              <position x="930" y="1630"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="57">
                  <position x="930" y="1640"/>
                  <position x="690" y="1640"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>fault</variable>
              <documentation>
                <xhtml:p>condition at line 6: IF safe</xhtml:p>
              </documentation>
            </coil>
            <inVariable localId="63" width="110" height="20">
              <position x="770" y="1720"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>1</expression>
            </inVariable>
            <block localId="59" width="100" height="110" typeName="MOVE" executionOrderId="18">
              <position x="900" y="1670"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="57">
                      <position x="900" y="1700"/>
                      <position x="750" y="1700"/>
                      <position x="750" y="1640"/>
                      <position x="690" y="1640"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="63">
                      <position x="900" y="1730"/>
                      <position x="880" y="1730"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="60"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <outVariable localId="64" width="110" height="20" executionOrderId="19">
              <position x="1020" y="1720"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="59" formalParameter="OUT">
                  <position x="1020" y="1730"/>
                  <position x="1010" y="1730"/>
                  <position x="1000" y="1730"/>
                </connection>
              </connectionPointIn>
              <expression>fault_mark</expression>
            </outVariable>
            <contact localId="60" width="30" height="20" negated="true">
              <position x="520" y="1810"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="55">
                  <position x="520" y="1820"/>
                  <position x="470" y="1820"/>
                  <position x="470" y="1640"/>
                  <position x="410" y="1640"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>fault</variable>
            </contact>
            <coil localId="61" width="30" height="20" storage="set" executionOrderId="20">
              <position x="930" y="1810"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="60">
                  <position x="930" y="1820"/>
                  <position x="550" y="1820"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_1</variable>
            </coil>
            <coil localId="62" width="30" height="20" executionOrderId="21">
              <position x="930" y="1870"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="60">
                  <position x="930" y="1880"/>
                  <position x="610" y="1880"/>
                  <position x="610" y="1820"/>
                  <position x="550" y="1820"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_1_rise</variable>
            </coil>
            <rightPowerRail localId="65" width="10" height="280">
              <position x="1150" y="1620"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="58">
                  <position x="1150" y="1640"/>
                  <position x="960" y="1640"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="0" y="200"/>
                <connection refLocalId="61">
                  <position x="1150" y="1820"/>
                  <position x="960" y="1820"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="0" y="260"/>
                <connection refLocalId="62">
                  <position x="1150" y="1880"/>
                  <position x="960" y="1880"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="66" width="800" height="40">
              <position x="40" y="1940"/>
              <content>
                <xhtml:p>line 8: WHEN latched WITHIN 50ms DO table TO press</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="67" width="10" height="280">
              <position x="40" y="2020"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="140"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="200"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="260"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="68" width="30" height="20">
              <position x="100" y="2030"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="67">
                  <position x="100" y="2040"/>
                  <position x="50" y="2040"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_1</variable>
            </contact>
            <contact localId="69" width="30" height="20" negated="true">
              <position x="240" y="2030"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="68">
                  <position x="240" y="2040"/>
                  <position x="130" y="2040"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_1_rise</variable>
            </contact>
            <contact localId="70" width="30" height="20" negated="true">
              <position x="380" y="2030"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="69">
                  <position x="380" y="2040"/>
                  <position x="270" y="2040"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_2</variable>
            </contact>
            <contact localId="71" width="30" height="20">
              <position x="520" y="2030"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="70">
                  <position x="520" y="2040"/>
                  <position x="410" y="2040"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>latched</variable>
            </contact>
            <contact localId="72" width="30" height="20" negated="true">
              <position x="660" y="2030"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="71">
                  <position x="660" y="2040"/>
                  <position x="550" y="2040"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>fault</variable>
            </contact>
            <coil localId="73" width="30" height="20" storage="set" executionOrderId="22">
              <position x="1330" y="2030"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="72">
                  <position x="1330" y="2040"/>
                  <position x="690" y="2040"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_2</variable>
            </coil>
            <coil localId="74" width="30" height="20" executionOrderId="23">
              <position x="1330" y="2090"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="72">
                  <position x="1330" y="2100"/>
                  <position x="750" y="2100"/>
                  <position x="750" y="2040"/>
                  <position x="690" y="2040"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_2_rise</variable>
            </coil>
            <contact localId="75" width="30" height="20" negated="true">
              <position x="520" y="2150"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="70">
                  <position x="520" y="2160"/>
                  <position x="470" y="2160"/>
                  <position x="470" y="2040"/>
                  <position x="410" y="2040"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_2</variable>
            </contact>
            <contact localId="76" width="30" height="20" negated="true">
              <position x="660" y="2150"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="75">
                  <position x="660" y="2160"/>
                  <position x="550" y="2160"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>fault</variable>
            </contact>
            <inVariable localId="80" width="110" height="20">
              <position x="770" y="2180"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>T#50ms</expression>
            </inVariable>
            <block localId="77" width="100" height="110" typeName="TON" instanceName="mark2" executionOrderId="24">
              <position x="900" y="2130"/>
              <inputVariables>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="76">
                      <position x="900" y="2160"/>
                      <position x="690" y="2160"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="PT">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="80">
                      <position x="900" y="2190"/>
                      <position x="880" y="2190"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="Q">
                  <connectionPointOut>
                    <relPosition x="100" y="30"/>
                  </connectionPointOut>
                </variable>
                <variable formalParameter="ET">
                  <connectionPointOut>
                    <relPosition x="100" y="60"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <coil localId="78" width="30" height="20" storage="set" executionOrderId="25">
              <position x="1330" y="2150"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="77" formalParameter="Q">
                  <position x="1330" y="2160"/>
                  <position x="1000" y="2160"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>fault</variable>
              <documentation>
                <xhtml:p>time-out at line 8: WITHIN 50ms</xhtml:p>
              </documentation>
            </coil>
            <inVariable localId="81" width="110" height="20">
              <position x="1170" y="2240"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>2</expression>
            </inVariable>
            <block localId="79" width="100" height="110" typeName="MOVE" executionOrderId="26">
              <position x="1300" y="2190"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="77" formalParameter="Q">
                      <position x="1300" y="2220"/>
                      <position x="1150" y="2220"/>
                      <position x="1150" y="2160"/>
                      <position x="1000" y="2160"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="81">
                      <position x="1300" y="2250"/>
                      <position x="1280" y="2250"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="60"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <outVariable localId="82" width="110" height="20" executionOrderId="27">
              <position x="1420" y="2240"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="79" formalParameter="OUT">
                  <position x="1420" y="2250"/>
                  <position x="1410" y="2250"/>
                  <position x="1400" y="2250"/>
                </connection>
              </connectionPointIn>
              <expression>fault_mark</expression>
            </outVariable>
            <rightPowerRail localId="83" width="10" height="280">
              <position x="1550" y="2020"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="73">
                  <position x="1550" y="2040"/>
                  <position x="1360" y="2040"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="0" y="80"/>
                <connection refLocalId="74">
                  <position x="1550" y="2100"/>
                  <position x="1360" y="2100"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="0" y="140"/>
                <connection refLocalId="78">
                  <position x="1550" y="2160"/>
                  <position x="1360" y="2160"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="84" width="800" height="40">
              <position x="40" y="2340"/>
              <content>
                <xhtml:p>line 10: WHEN table AT press WHILE safe DO clamp OFF, table TO load</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="85" width="10" height="280">
              <position x="40" y="2420"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="140"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="200"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="260"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="86" width="30" height="20">
              <position x="100" y="2430"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="85">
                  <position x="100" y="2440"/>
                  <position x="50" y="2440"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_2</variable>
            </contact>
            <contact localId="87" width="30" height="20" negated="true">
              <position x="240" y="2430"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="86">
                  <position x="240" y="2440"/>
                  <position x="130" y="2440"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_2_rise</variable>
            </contact>
            <contact localId="88" width="30" height="20" negated="true">
              <position x="380" y="2430"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="87">
                  <position x="380" y="2440"/>
                  <position x="270" y="2440"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_3</variable>
            </contact>
            <contact localId="89" width="30" height="20" negated="true">
              <position x="520" y="2430"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="88">
                  <position x="520" y="2440"/>
                  <position x="410" y="2440"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>fault</variable>
            </contact>
            <contact localId="90" width="30" height="20" negated="true">
              <position x="660" y="2430"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="89">
                  <position x="660" y="2440"/>
                  <position x="550" y="2440"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>safe</variable>
            </contact>
            <coil localId="91" width="30" height="20" storage="set" executionOrderId="28">
              <position x="930" y="2430"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="90">
                  <position x="930" y="2440"/>
                  <position x="690" y="2440"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>fault</variable>
              <documentation>
                <xhtml:p>condition at line 10: WHILE safe</xhtml:p>
              </documentation>
            </coil>
            <inVariable localId="97" width="110" height="20">
              <position x="770" y="2520"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>3</expression>
            </inVariable>
            <block localId="92" width="100" height="110" typeName="MOVE" executionOrderId="29">
              <position x="900" y="2470"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="90">
                      <position x="900" y="2500"/>
                      <position x="750" y="2500"/>
                      <position x="750" y="2440"/>
                      <position x="690" y="2440"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="97">
                      <position x="900" y="2530"/>
                      <position x="880" y="2530"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="60"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <outVariable localId="98" width="110" height="20" executionOrderId="30">
              <position x="1020" y="2520"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="92" formalParameter="OUT">
                  <position x="1020" y="2530"/>
                  <position x="1010" y="2530"/>
                  <position x="1000" y="2530"/>
                </connection>
              </connectionPointIn>
              <expression>fault_mark</expression>
            </outVariable>
            <contact localId="93" width="30" height="20">
              <position x="520" y="2610"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="88">
                  <position x="520" y="2620"/>
                  <position x="470" y="2620"/>
                  <position x="470" y="2440"/>
                  <position x="410" y="2440"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>table_at_press</variable>
            </contact>
            <contact localId="94" width="30" height="20" negated="true">
              <position x="660" y="2610"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="93">
                  <position x="660" y="2620"/>
                  <position x="550" y="2620"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>fault</variable>
            </contact>
            <coil localId="95" width="30" height="20" storage="set" executionOrderId="31">
              <position x="930" y="2610"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="94">
                  <position x="930" y="2620"/>
                  <position x="690" y="2620"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_3</variable>
            </coil>
            <coil localId="96" width="30" height="20" executionOrderId="32">
              <position x="930" y="2670"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="94">
                  <position x="930" y="2680"/>
                  <position x="750" y="2680"/>
                  <position x="750" y="2620"/>
                  <position x="690" y="2620"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_3_rise</variable>
            </coil>
            <rightPowerRail localId="99" width="10" height="280">
              <position x="1150" y="2420"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="91">
                  <position x="1150" y="2440"/>
                  <position x="960" y="2440"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="0" y="200"/>
                <connection refLocalId="95">
                  <position x="1150" y="2620"/>
                  <position x="960" y="2620"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="0" y="260"/>
                <connection refLocalId="96">
                  <position x="1150" y="2680"/>
                  <position x="960" y="2680"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="100" width="800" height="40">
              <position x="40" y="2740"/>
              <content>
                <xhtml:p>line 12: WHEN table AT load AND NOT state</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="101" width="10" height="100">
              <position x="40" y="2820"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="102" width="30" height="20">
              <position x="100" y="2830"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="101">
                  <position x="100" y="2840"/>
                  <position x="50" y="2840"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_3</variable>
            </contact>
            <contact localId="103" width="30" height="20" negated="true">
              <position x="240" y="2830"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="102">
                  <position x="240" y="2840"/>
                  <position x="130" y="2840"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_3_rise</variable>
            </contact>
            <contact localId="104" width="30" height="20" negated="true">
              <position x="380" y="2830"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="103">
                  <position x="380" y="2840"/>
                  <position x="270" y="2840"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_4</variable>
            </contact>
            <contact localId="105" width="30" height="20">
              <position x="520" y="2830"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="104">
                  <position x="520" y="2840"/>
                  <position x="410" y="2840"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>table_at_load</variable>
            </contact>
            <contact localId="106" width="30" height="20" negated="true">
              <position x="660" y="2830"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="105">
                  <position x="660" y="2840"/>
                  <position x="550" y="2840"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>state</variable>
            </contact>
            <contact localId="107" width="30" height="20" negated="true">
              <position x="800" y="2830"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="106">
                  <position x="800" y="2840"/>
                  <position x="690" y="2840"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>fault</variable>
            </contact>
            <coil localId="108" width="30" height="20" storage="set" executionOrderId="33">
              <position x="940" y="2830"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="107">
                  <position x="940" y="2840"/>
                  <position x="830" y="2840"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_4</variable>
            </coil>
            <coil localId="109" width="30" height="20" executionOrderId="34">
              <position x="940" y="2890"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="107">
                  <position x="940" y="2900"/>
                  <position x="890" y="2900"/>
                  <position x="890" y="2840"/>
                  <position x="830" y="2840"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_4_rise</variable>
            </coil>
            <rightPowerRail localId="110" width="10" height="100">
              <position x="1030" y="2820"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="108">
                  <position x="1030" y="2840"/>
                  <position x="970" y="2840"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="0" y="80"/>
                <connection refLocalId="109">
                  <position x="1030" y="2900"/>
                  <position x="970" y="2900"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="111" width="800" height="40">
              <position x="40" y="2960"/>
              <content>
                <xhtml:p>line 12: the machine cycle is complete</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="112" width="10" height="40">
              <position x="40" y="3040"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="113" width="30" height="20">
              <position x="100" y="3050"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="112">
                  <position x="100" y="3060"/>
                  <position x="50" y="3060"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_4</variable>
            </contact>
            <contact localId="114" width="30" height="20" negated="true">
              <position x="240" y="3050"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="113">
                  <position x="240" y="3060"/>
                  <position x="130" y="3060"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_4_rise</variable>
            </contact>
            <coil localId="115" width="30" height="20" executionOrderId="35">
              <position x="380" y="3050"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="114">
                  <position x="380" y="3060"/>
                  <position x="270" y="3060"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>cycle_again</variable>
            </coil>
            <rightPowerRail localId="116" width="10" height="40">
              <position x="470" y="3040"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="115">
                  <position x="470" y="3060"/>
                  <position x="410" y="3060"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="117" width="800" height="60">
              <position x="40" y="3120"/>
              <content>
                <xhtml:p>SECTION 4: ACTIONS
line 4: a fault stops table where it is</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="118" width="10" height="40">
              <position x="40" y="3220"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="119" width="30" height="20" negated="true">
              <position x="100" y="3230"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="118">
                  <position x="100" y="3240"/>
                  <position x="50" y="3240"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>fault</variable>
            </contact>
            <coil localId="120" width="30" height="20" executionOrderId="36">
              <position x="240" y="3230"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="119">
                  <position x="240" y="3240"/>
                  <position x="130" y="3240"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>table_run</variable>
            </coil>
            <rightPowerRail localId="121" width="10" height="40">
              <position x="330" y="3220"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="120">
                  <position x="330" y="3240"/>
                  <position x="270" y="3240"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="122" width="800" height="40">
              <position x="40" y="3300"/>
              <content>
                <xhtml:p>line 6: a fault skips all actions</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="123" width="10" height="40">
              <position x="40" y="3380"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="124" width="30" height="20">
              <position x="100" y="3390"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="123">
                  <position x="100" y="3400"/>
                  <position x="50" y="3400"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>fault</variable>
            </contact>
            <jump localId="125" width="100" height="20" label="label1" executionOrderId="37">
              <position x="210" y="3390"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="124">
                  <position x="210" y="3400"/>
                  <position x="130" y="3400"/>
                </connection>
              </connectionPointIn>
            </jump>
            <rightPowerRail localId="126" width="10" height="40">
              <position x="330" y="3380"/>
            </rightPowerRail>
            <comment localId="127" width="800" height="40">
              <position x="40" y="3460"/>
              <content>
                <xhtml:p>line 7: clamp ON</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="128" width="10" height="40">
              <position x="40" y="3540"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="129" width="30" height="20">
              <position x="100" y="3550"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="128">
                  <position x="100" y="3560"/>
                  <position x="50" y="3560"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_1_rise</variable>
            </contact>
            <coil localId="130" width="30" height="20" storage="set" executionOrderId="38">
              <position x="240" y="3550"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="129">
                  <position x="240" y="3560"/>
                  <position x="130" y="3560"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>clamp</variable>
            </coil>
            <rightPowerRail localId="131" width="10" height="40">
              <position x="330" y="3540"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="130">
                  <position x="330" y="3560"/>
                  <position x="270" y="3560"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="132" width="800" height="40">
              <position x="40" y="3620"/>
              <content>
                <xhtml:p>line 9: table TO press</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="133" width="10" height="100">
              <position x="40" y="3700"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="134" width="30" height="20">
              <position x="100" y="3710"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="133">
                  <position x="100" y="3720"/>
                  <position x="50" y="3720"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_2_rise</variable>
            </contact>
            <inVariable localId="136" width="110" height="20">
              <position x="210" y="3740"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>5</expression>
            </inVariable>
            <block localId="135" width="100" height="110" typeName="MOVE" executionOrderId="39">
              <position x="340" y="3690"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="134">
                      <position x="340" y="3720"/>
                      <position x="130" y="3720"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="136">
                      <position x="340" y="3750"/>
                      <position x="320" y="3750"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="60"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <outVariable localId="137" width="110" height="20" executionOrderId="40">
              <position x="460" y="3740"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="135" formalParameter="OUT">
                  <position x="460" y="3750"/>
                  <position x="450" y="3750"/>
                  <position x="440" y="3750"/>
                </connection>
              </connectionPointIn>
              <expression>table_target</expression>
            </outVariable>
            <rightPowerRail localId="138" width="10" height="100">
              <position x="590" y="3700"/>
            </rightPowerRail>
            <comment localId="139" width="800" height="40">
              <position x="40" y="3840"/>
              <content>
                <xhtml:p>line 11: clamp OFF, table TO load</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="140" width="10" height="160">
              <position x="40" y="3920"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="140"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="141" width="30" height="20">
              <position x="100" y="3930"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="140">
                  <position x="100" y="3940"/>
                  <position x="50" y="3940"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>step0_3_rise</variable>
            </contact>
            <coil localId="142" width="30" height="20" storage="reset" executionOrderId="41">
              <position x="370" y="3930"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="141">
                  <position x="370" y="3940"/>
                  <position x="130" y="3940"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>clamp</variable>
            </coil>
            <inVariable localId="144" width="110" height="20">
              <position x="210" y="4020"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>0</expression>
            </inVariable>
            <block localId="143" width="100" height="110" typeName="MOVE" executionOrderId="42">
              <position x="340" y="3970"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="141">
                      <position x="340" y="4000"/>
                      <position x="190" y="4000"/>
                      <position x="190" y="3940"/>
                      <position x="130" y="3940"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="144">
                      <position x="340" y="4030"/>
                      <position x="320" y="4030"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="60"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <outVariable localId="145" width="110" height="20" executionOrderId="43">
              <position x="460" y="4020"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="143" formalParameter="OUT">
                  <position x="460" y="4030"/>
                  <position x="450" y="4030"/>
                  <position x="440" y="4030"/>
                </connection>
              </connectionPointIn>
              <expression>table_target</expression>
            </outVariable>
            <rightPowerRail localId="146" width="10" height="160">
              <position x="590" y="3920"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="142">
                  <position x="590" y="3940"/>
                  <position x="400" y="3940"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="147" width="800" height="40">
              <position x="40" y="4120"/>
              <content>
                <xhtml:p>line 12: the end of the actions</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="148" width="10" height="40">
              <position x="40" y="4200"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
            </leftPowerRail>
            <label localId="149" width="100" height="20" label="label1" executionOrderId="44">
              <position x="70" y="4210"/>
            </label>
            <rightPowerRail localId="150" width="10" height="40">
              <position x="190" y="4200"/>
            </rightPowerRail>
          </LD>
        </body>
        <addData>
          <data name="urn:rulefab:ladder:1" handleUnknown="preserve">
            <axis name="table" rate="500" xmlns="urn:rulefab:ladder:1"/>
          </data>
        </addData>
      </pou>
    </pous>
  </types>
  <instances>
    <configurations>
      <configuration name="configuration0">
        <resource name="resource0">
          <task name="scan" priority="0" interval="T#1ms">
            <pouInstance name="instance0" typeName="table_ladder"/>
          </task>
        </resource>
      </configuration>
    </configurations>
  </instances>
</project>
