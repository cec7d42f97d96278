<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201" xmlns:xhtml="http://www.w3.org/1999/xhtml">
  <fileHeader companyName="" productName="rulefab" productVersion="0.1.0" creationDateTime="1970-01-01T00:00:00"/>
  <contentHeader name="conveyor_ladder">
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
      <pou name="conveyor_ladder" pouType="program">
        <interface>
          <inputVars>
            <variable name="start">
              <type>
                <BOOL/>
              </type>
              <documentation>
                <xhtml:p>start button</xhtml:p>
              </documentation>
            </variable>
            <variable name="stop">
              <type>
                <BOOL/>
              </type>
              <documentation>
                <xhtml:p>stop button</xhtml:p>
              </documentation>
            </variable>
            <variable name="bottle">
              <type>
                <BOOL/>
              </type>
              <documentation>
                <xhtml:p>light barrier at the end of the belt</xhtml:p>
              </documentation>
            </variable>
            <variable name="crate">
              <type>
                <BOOL/>
              </type>
              <documentation>
                <xhtml:p>an empty crate is in place</xhtml:p>
              </documentation>
            </variable>
          </inputVars>
          <outputVars>
            <variable name="belt">
              <type>
                <BOOL/>
              </type>
              <documentation>
                <xhtml:p>belt motor</xhtml:p>
              </documentation>
            </variable>
            <variable name="pusher">
              <type>
                <BOOL/>
              </type>
              <documentation>
                <xhtml:p>pushes the full crate out</xhtml:p>
              </documentation>
            </variable>
            <variable name="lamp">
              <type>
                <BOOL/>
              </type>
              <documentation>
                <xhtml:p>call for the operator</xhtml:p>
              </documentation>
            </variable>
          </outputVars>
          <localVars>
            <variable name="running">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="jammed">
              <type>
                <BOOL/>
              </type>
            </variable>
          </localVars>
          <outputVars>
            <variable name="crates">
              <type>
                <UINT/>
              </type>
              <documentation>
                <xhtml:p>crates filled</xhtml:p>
              </documentation>
            </variable>
          </outputVars>
          <localVars>
            <variable name="C0">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="T1">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="P_1s">
              <type>
                <BOOL/>
              </type>
              <addData>
                <data name="urn:rulefab:ladder:1" handleUnknown="preserve">
                  <variable hidden="true" xmlns="urn:rulefab:ladder:1"/>
                </data>
              </addData>
            </variable>
            <variable name="_passed2">
              <type>
                <TIME/>
              </type>
              <addData>
                <data name="urn:rulefab:ladder:1" handleUnknown="preserve">
                  <variable hidden="true" xmlns="urn:rulefab:ladder:1"/>
                </data>
              </addData>
            </variable>
            <variable name="_phase3">
              <type>
                <TIME/>
              </type>
              <addData>
                <data name="urn:rulefab:ladder:1" handleUnknown="preserve">
                  <variable hidden="true" xmlns="urn:rulefab:ladder:1"/>
                </data>
              </addData>
            </variable>
          </localVars>
          <localVars>
            <variable name="stuck">
              <type>
                <derived name="TON"/>
              </type>
            </variable>
            <variable name="_stopwatch1">
              <type>
                <derived name="TON"/>
              </type>
            </variable>
            <variable name="_counter4">
              <type>
                <derived name="CTU"/>
              </type>
            </variable>
            <variable name="_timer5">
              <type>
                <derived name="TON"/>
              </type>
            </variable>
          </localVars>
        </interface>
        <body>
          <LD>
            <comment localId="1" width="800" height="40">
              <position x="40" y="40"/>
              <content>
                <xhtml:p>Reads the time since the last scan, and starts the stopwatch again</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="2" width="10" height="100">
              <position x="40" y="120"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <inVariable localId="4" width="110" height="20">
              <position x="70" y="160"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>T#1d</expression>
            </inVariable>
            <block localId="3" width="100" height="110" typeName="TON" instanceName="_stopwatch1" executionOrderId="1">
              <position x="200" y="110"/>
              <inputVariables>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="2">
                      <position x="200" y="140"/>
                      <position x="50" y="140"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="PT">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="4">
                      <position x="200" y="170"/>
                      <position x="180" y="170"/>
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
            <outVariable localId="5" width="110" height="20" executionOrderId="2">
              <position x="320" y="160"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="3" formalParameter="ET">
                  <position x="320" y="170"/>
                  <position x="310" y="170"/>
                  <position x="300" y="170"/>
                </connection>
              </connectionPointIn>
              <expression>_passed2</expression>
            </outVariable>
            <rightPowerRail localId="6" width="10" height="100">
              <position x="450" y="120"/>
            </rightPowerRail>
            <leftPowerRail localId="7" width="10" height="100">
              <position x="40" y="300"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="8" width="30" height="20">
              <position x="100" y="310"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="7">
                  <position x="100" y="320"/>
                  <position x="50" y="320"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>FALSE</variable>
            </contact>
            <inVariable localId="10" width="110" height="20">
              <position x="210" y="340"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>T#1d</expression>
            </inVariable>
            <block localId="9" width="100" height="110" typeName="TON" instanceName="_stopwatch1" executionOrderId="3">
              <position x="340" y="290"/>
              <inputVariables>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="8">
                      <position x="340" y="320"/>
                      <position x="130" y="320"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="PT">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="10">
                      <position x="340" y="350"/>
                      <position x="320" y="350"/>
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
            <rightPowerRail localId="11" width="10" height="100">
              <position x="590" y="300"/>
            </rightPowerRail>
            <leftPowerRail localId="12" width="10" height="100">
              <position x="40" y="480"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <inVariable localId="14" width="110" height="20">
              <position x="70" y="520"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>T#1d</expression>
            </inVariable>
            <block localId="13" width="100" height="110" typeName="TON" instanceName="_stopwatch1" executionOrderId="4">
              <position x="200" y="470"/>
              <inputVariables>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="12">
                      <position x="200" y="500"/>
                      <position x="50" y="500"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="PT">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="14">
                      <position x="200" y="530"/>
                      <position x="180" y="530"/>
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
            <rightPowerRail localId="15" width="10" height="100">
              <position x="450" y="480"/>
            </rightPowerRail>
            <comment localId="16" width="800" height="40">
              <position x="40" y="620"/>
              <content>
                <xhtml:p>The clock P_1s</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="17" width="10" height="100">
              <position x="40" y="700"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <inVariable localId="19" width="110" height="20">
              <position x="70" y="740"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>_phase3</expression>
            </inVariable>
            <inVariable localId="20" width="110" height="20">
              <position x="70" y="770"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>_passed2</expression>
            </inVariable>
            <block localId="18" width="100" height="110" typeName="ADD" executionOrderId="5">
              <position x="200" y="690"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="17">
                      <position x="200" y="720"/>
                      <position x="50" y="720"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="19">
                      <position x="200" y="750"/>
                      <position x="180" y="750"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="90"/>
                    <connection refLocalId="20">
                      <position x="200" y="780"/>
                      <position x="180" y="780"/>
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
            <outVariable localId="21" width="110" height="20" executionOrderId="6">
              <position x="320" y="740"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="18" formalParameter="OUT">
                  <position x="320" y="750"/>
                  <position x="310" y="750"/>
                  <position x="300" y="750"/>
                </connection>
              </connectionPointIn>
              <expression>_phase3</expression>
            </outVariable>
            <rightPowerRail localId="22" width="10" height="100">
              <position x="450" y="700"/>
            </rightPowerRail>
            <leftPowerRail localId="23" width="10" height="100">
              <position x="40" y="880"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <inVariable localId="26" width="110" height="20">
              <position x="70" y="920"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>_phase3</expression>
            </inVariable>
            <inVariable localId="27" width="110" height="20">
              <position x="70" y="950"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>T#1s</expression>
            </inVariable>
            <block localId="24" width="100" height="110" typeName="GE" executionOrderId="7">
              <position x="200" y="870"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="23">
                      <position x="200" y="900"/>
                      <position x="50" y="900"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="26">
                      <position x="200" y="930"/>
                      <position x="180" y="930"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="90"/>
                    <connection refLocalId="27">
                      <position x="200" y="960"/>
                      <position x="180" y="960"/>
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
            <inVariable localId="28" width="110" height="20">
              <position x="470" y="920"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>_phase3</expression>
            </inVariable>
            <inVariable localId="29" width="110" height="20">
              <position x="470" y="950"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>T#1s</expression>
            </inVariable>
            <block localId="25" width="100" height="110" typeName="SUB" executionOrderId="8">
              <position x="600" y="870"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="24" formalParameter="OUT">
                      <position x="600" y="900"/>
                      <position x="300" y="900"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="28">
                      <position x="600" y="930"/>
                      <position x="580" y="930"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="90"/>
                    <connection refLocalId="29">
                      <position x="600" y="960"/>
                      <position x="580" y="960"/>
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
            <outVariable localId="30" width="110" height="20" executionOrderId="9">
              <position x="720" y="920"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="25" formalParameter="OUT">
                  <position x="720" y="930"/>
                  <position x="710" y="930"/>
                  <position x="700" y="930"/>
                </connection>
              </connectionPointIn>
              <expression>_phase3</expression>
            </outVariable>
            <rightPowerRail localId="31" width="10" height="100">
              <position x="850" y="880"/>
            </rightPowerRail>
            <leftPowerRail localId="32" width="10" height="100">
              <position x="40" y="1060"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <inVariable localId="35" width="110" height="20">
              <position x="70" y="1100"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>_phase3</expression>
            </inVariable>
            <inVariable localId="36" width="110" height="20">
              <position x="70" y="1130"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>T#500ms</expression>
            </inVariable>
            <block localId="33" width="100" height="110" typeName="GE" executionOrderId="10">
              <position x="200" y="1050"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="32">
                      <position x="200" y="1080"/>
                      <position x="50" y="1080"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="35">
                      <position x="200" y="1110"/>
                      <position x="180" y="1110"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="90"/>
                    <connection refLocalId="36">
                      <position x="200" y="1140"/>
                      <position x="180" y="1140"/>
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
            <coil localId="34" width="30" height="20" executionOrderId="11">
              <position x="500" y="1070"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="33" formalParameter="OUT">
                  <position x="500" y="1080"/>
                  <position x="300" y="1080"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>P_1s</variable>
            </coil>
            <rightPowerRail localId="37" width="10" height="100">
              <position x="590" y="1060"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="34">
                  <position x="590" y="1080"/>
                  <position x="530" y="1080"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="38" width="800" height="40">
              <position x="40" y="1200"/>
              <content>
                <xhtml:p>Start holds itself until stop or a jam.</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="39" width="10" height="100">
              <position x="40" y="1280"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="40" width="30" height="20">
              <position x="100" y="1290"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="39">
                  <position x="100" y="1300"/>
                  <position x="50" y="1300"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>start</variable>
            </contact>
            <contact localId="41" width="30" height="20">
              <position x="100" y="1350"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="39">
                  <position x="100" y="1360"/>
                  <position x="50" y="1360"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>running</variable>
            </contact>
            <contact localId="43" width="30" height="20" negated="true">
              <position x="240" y="1290"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="40">
                  <position x="240" y="1300"/>
                  <position x="190" y="1300"/>
                  <position x="130" y="1300"/>
                </connection>
                <connection refLocalId="41">
                  <position x="240" y="1300"/>
                  <position x="190" y="1300"/>
                  <position x="190" y="1360"/>
                  <position x="130" y="1360"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>stop</variable>
            </contact>
            <contact localId="44" width="30" height="20" negated="true">
              <position x="380" y="1290"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="43">
                  <position x="380" y="1300"/>
                  <position x="270" y="1300"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>jammed</variable>
            </contact>
            <coil localId="45" width="30" height="20" executionOrderId="12">
              <position x="520" y="1290"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="44">
                  <position x="520" y="1300"/>
                  <position x="410" y="1300"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>running</variable>
            </coil>
            <rightPowerRail localId="46" width="10" height="100">
              <position x="610" y="1280"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="45">
                  <position x="610" y="1300"/>
                  <position x="550" y="1300"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="47" width="800" height="40">
              <position x="40" y="1420"/>
              <content>
                <xhtml:p>Count the bottles. The end of a push starts the next crate.</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="48" width="10" height="160">
              <position x="40" y="1500"/>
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
            <contact localId="49" width="30" height="20">
              <position x="100" y="1510"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="48">
                  <position x="100" y="1520"/>
                  <position x="50" y="1520"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>bottle</variable>
            </contact>
            <contact localId="50" width="30" height="20">
              <position x="100" y="1570"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="48">
                  <position x="100" y="1580"/>
                  <position x="50" y="1580"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>T1</variable>
            </contact>
            <inVariable localId="53" width="110" height="20">
              <position x="210" y="1600"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>6</expression>
            </inVariable>
            <block localId="51" width="100" height="170" typeName="CTU" instanceName="_counter4" executionOrderId="13">
              <position x="340" y="1490"/>
              <inputVariables>
                <variable formalParameter="CU">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="49">
                      <position x="340" y="1520"/>
                      <position x="130" y="1520"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="R">
                  <connectionPointIn>
                    <relPosition x="0" y="90"/>
                    <connection refLocalId="50">
                      <position x="340" y="1580"/>
                      <position x="130" y="1580"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="PV">
                  <connectionPointIn>
                    <relPosition x="0" y="120"/>
                    <connection refLocalId="53">
                      <position x="340" y="1610"/>
                      <position x="320" y="1610"/>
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
                <variable formalParameter="CV">
                  <connectionPointOut>
                    <relPosition x="100" y="120"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <coil localId="52" width="30" height="20" executionOrderId="14">
              <position x="640" y="1510"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="51" formalParameter="Q">
                  <position x="640" y="1520"/>
                  <position x="440" y="1520"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>C0</variable>
              <documentation>
                <xhtml:p>crate is full</xhtml:p>
              </documentation>
            </coil>
            <rightPowerRail localId="54" width="10" height="160">
              <position x="730" y="1500"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="52">
                  <position x="730" y="1520"/>
                  <position x="670" y="1520"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <leftPowerRail localId="55" width="10" height="220">
              <position x="40" y="1740"/>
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
            <contact localId="56" width="30" height="20">
              <position x="100" y="1750"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="55">
                  <position x="100" y="1760"/>
                  <position x="50" y="1760"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>running</variable>
            </contact>
            <contact localId="57" width="30" height="20">
              <position x="240" y="1750"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="56">
                  <position x="240" y="1760"/>
                  <position x="130" y="1760"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>crate</variable>
            </contact>
            <contact localId="58" width="30" height="20" negated="true">
              <position x="510" y="1750"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="57">
                  <position x="510" y="1760"/>
                  <position x="270" y="1760"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>C0</variable>
            </contact>
            <coil localId="59" width="30" height="20" executionOrderId="15">
              <position x="780" y="1750"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="58">
                  <position x="780" y="1760"/>
                  <position x="540" y="1760"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>belt</variable>
            </coil>
            <contact localId="60" width="30" height="20">
              <position x="240" y="1810"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="56">
                  <position x="240" y="1820"/>
                  <position x="190" y="1820"/>
                  <position x="190" y="1760"/>
                  <position x="130" y="1760"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>C0</variable>
            </contact>
            <coil localId="61" width="30" height="20" executionOrderId="16">
              <position x="780" y="1810"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="60">
                  <position x="780" y="1820"/>
                  <position x="270" y="1820"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>pusher</variable>
            </coil>
            <inVariable localId="64" width="110" height="20">
              <position x="350" y="1900"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>T#500ms</expression>
            </inVariable>
            <block localId="62" width="100" height="110" typeName="TON" instanceName="_timer5" executionOrderId="17">
              <position x="480" y="1850"/>
              <inputVariables>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="60">
                      <position x="480" y="1880"/>
                      <position x="330" y="1880"/>
                      <position x="330" y="1820"/>
                      <position x="270" y="1820"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="PT">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="64">
                      <position x="480" y="1910"/>
                      <position x="460" y="1910"/>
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
            <coil localId="63" width="30" height="20" executionOrderId="18">
              <position x="780" y="1870"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="62" formalParameter="Q">
                  <position x="780" y="1880"/>
                  <position x="580" y="1880"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>T1</variable>
              <documentation>
                <xhtml:p>push for 0.5 s</xhtml:p>
              </documentation>
            </coil>
            <rightPowerRail localId="65" width="10" height="220">
              <position x="870" y="1740"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="59">
                  <position x="870" y="1760"/>
                  <position x="810" y="1760"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="0" y="80"/>
                <connection refLocalId="61">
                  <position x="870" y="1820"/>
                  <position x="810" y="1820"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="0" y="140"/>
                <connection refLocalId="63">
                  <position x="870" y="1880"/>
                  <position x="810" y="1880"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <leftPowerRail localId="66" width="10" height="100">
              <position x="40" y="2040"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="67" width="30" height="20">
              <position x="100" y="2050"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="66">
                  <position x="100" y="2060"/>
                  <position x="50" y="2060"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>T1</variable>
            </contact>
            <inVariable localId="69" width="110" height="20">
              <position x="210" y="2080"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>crates</expression>
            </inVariable>
            <inVariable localId="70" width="110" height="20">
              <position x="210" y="2110"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>1</expression>
            </inVariable>
            <block localId="68" width="100" height="110" typeName="ADD" executionOrderId="19">
              <position x="340" y="2030"/>
              <inputVariables>
                <variable formalParameter="EN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="67">
                      <position x="340" y="2060"/>
                      <position x="130" y="2060"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="69">
                      <position x="340" y="2090"/>
                      <position x="320" y="2090"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="90"/>
                    <connection refLocalId="70">
                      <position x="340" y="2120"/>
                      <position x="320" y="2120"/>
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
            <outVariable localId="71" width="110" height="20" executionOrderId="20">
              <position x="460" y="2080"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="68" formalParameter="OUT">
                  <position x="460" y="2090"/>
                  <position x="450" y="2090"/>
                  <position x="440" y="2090"/>
                </connection>
              </connectionPointIn>
              <expression>crates</expression>
            </outVariable>
            <rightPowerRail localId="72" width="10" height="100">
              <position x="590" y="2040"/>
            </rightPowerRail>
            <comment localId="73" width="800" height="40">
              <position x="40" y="2180"/>
              <content>
                <xhtml:p>A bottle that stays in the barrier for 2 s is a jam.</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="74" width="10" height="100">
              <position x="40" y="2260"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="75" width="30" height="20">
              <position x="100" y="2270"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="74">
                  <position x="100" y="2280"/>
                  <position x="50" y="2280"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>belt</variable>
            </contact>
            <contact localId="76" width="30" height="20">
              <position x="240" y="2270"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="75">
                  <position x="240" y="2280"/>
                  <position x="130" y="2280"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>bottle</variable>
            </contact>
            <inVariable localId="79" width="110" height="20">
              <position x="350" y="2300"/>
              <connectionPointOut>
                <relPosition x="110" y="10"/>
              </connectionPointOut>
              <expression>T#2s</expression>
            </inVariable>
            <block localId="77" width="100" height="110" typeName="TON" instanceName="stuck" executionOrderId="21">
              <position x="480" y="2250"/>
              <inputVariables>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="76">
                      <position x="480" y="2280"/>
                      <position x="270" y="2280"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="PT">
                  <connectionPointIn>
                    <relPosition x="0" y="60"/>
                    <connection refLocalId="79">
                      <position x="480" y="2310"/>
                      <position x="460" y="2310"/>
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
            <coil localId="78" width="30" height="20" storage="set" executionOrderId="22">
              <position x="780" y="2270"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="77" formalParameter="Q">
                  <position x="780" y="2280"/>
                  <position x="580" y="2280"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>jammed</variable>
            </coil>
            <rightPowerRail localId="80" width="10" height="100">
              <position x="870" y="2260"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="78">
                  <position x="870" y="2280"/>
                  <position x="810" y="2280"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <leftPowerRail localId="81" width="10" height="40">
              <position x="40" y="2440"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="82" width="30" height="20">
              <position x="100" y="2450"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="81">
                  <position x="100" y="2460"/>
                  <position x="50" y="2460"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>stop</variable>
            </contact>
            <coil localId="83" width="30" height="20" storage="reset" executionOrderId="23">
              <position x="240" y="2450"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="82">
                  <position x="240" y="2460"/>
                  <position x="130" y="2460"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>jammed</variable>
            </coil>
            <rightPowerRail localId="84" width="10" height="40">
              <position x="330" y="2440"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="83">
                  <position x="330" y="2460"/>
                  <position x="270" y="2460"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="85" width="800" height="40">
              <position x="40" y="2520"/>
              <content>
                <xhtml:p>The lamp is steady for a missing crate, and blinks for a jam.</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="86" width="10" height="100">
              <position x="40" y="2600"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="80"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="87" width="30" height="20">
              <position x="100" y="2610"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="86">
                  <position x="100" y="2620"/>
                  <position x="50" y="2620"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>running</variable>
            </contact>
            <contact localId="88" width="30" height="20" negated="true">
              <position x="240" y="2610"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="87">
                  <position x="240" y="2620"/>
                  <position x="130" y="2620"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>crate</variable>
            </contact>
            <contact localId="89" width="30" height="20">
              <position x="100" y="2670"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="86">
                  <position x="100" y="2680"/>
                  <position x="50" y="2680"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>jammed</variable>
            </contact>
            <contact localId="90" width="30" height="20">
              <position x="240" y="2670"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="89">
                  <position x="240" y="2680"/>
                  <position x="130" y="2680"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>P_1s</variable>
            </contact>
            <coil localId="92" width="30" height="20" executionOrderId="24">
              <position x="380" y="2610"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="88">
                  <position x="380" y="2620"/>
                  <position x="330" y="2620"/>
                  <position x="270" y="2620"/>
                </connection>
                <connection refLocalId="90">
                  <position x="380" y="2620"/>
                  <position x="330" y="2620"/>
                  <position x="330" y="2680"/>
                  <position x="270" y="2680"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>lamp</variable>
            </coil>
            <rightPowerRail localId="93" width="10" height="100">
              <position x="470" y="2600"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="92">
                  <position x="470" y="2620"/>
                  <position x="410" y="2620"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
          </LD>
        </body>
      </pou>
    </pous>
  </types>
  <instances>
    <configurations>
      <configuration name="configuration0">
        <resource name="resource0">
          <task name="scan" priority="0" interval="T#1ms">
            <pouInstance name="instance0" typeName="conveyor_ladder"/>
          </task>
        </resource>
      </configuration>
    </configurations>
  </instances>
</project>
