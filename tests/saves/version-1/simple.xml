<?version Record.Hero 3?>
<everything>
  <typed_x0020_0 escaped="true"> 007 &#xD;
_x0000_&lt;&amp;]]&gt;_xD83D_🐉</typed_x0020_0>
  <typed_x0020_1>
    <li>0</li>
    <li>-0</li>
    <li>200</li>
    <li>-1</li>
    <li>0.1</li>
    <li>1.5</li>
    <li>9007199254740992</li>
    <li>5e-324</li>
    <li>NaN</li>
    <li>-Infinity</li>
  </typed_x0020_1>
  <typed_x0020_2>
    <li>True</li>
    <li>-2147483648</li>
    <li>9223372036854775807</li>
    <li>0.1</li>
    <li>-1606938044258990275541962092341162602522202993782792835301376</li>
  </typed_x0020_2>
  <typed_x0020_3>
    <li>19.90</li>
    <li>0a1b2c3d-4e5f-4071-8293-a4b5c6d7e8f9</li>
    <li class="string">1</li>
  </typed_x0020_3>
  <typed_x0020_4>
    <li>2021-03-04T05:06:07.089Z</li>
    <li>Invalid Date</li>
    <li>+275760-09-13T00:00:00.000Z</li>
  </typed_x0020_4>
  <typed_x0020_5>APv/EA==</typed_x0020_5>
  <typed_x0020_6>
    <li>0.1</li>
    <li>-0</li>
  </typed_x0020_6>
  <typed_x0020_7>
    <li>Sleepy</li>
    <li>Calm</li>
    <li>3</li>
  </typed_x0020_7>
  <typed_x0020_8>
    <li>
      <key>Fly, Swim</key>
      <value>#f00</value>
    </li>
    <li>
      <key>None</key>
      <value null="true" />
    </li>
  </typed_x0020_8>
  <typed_x0020_9>
    <li>
      <key>__proto__</key>
      <value>1</value>
    </li>
    <li>
      <key></key>
      <value class="js:undefined" />
    </li>
    <li>
      <key>$ref</key>
      <value>2</value>
    </li>
    <li>
      <key>li</key>
      <value>3</value>
    </li>
  </typed_x0020_9>
  <typed_x0020_10>
    <a>Record.Hero</a>
  </typed_x0020_10>
  <typed_x0020_11>250</typed_x0020_11>
  <typed_x0020_12>
    <li class="int">1</li>
    <li class="double">2.5</li>
    <li class="string">3</li>
    <li class="bool">True</li>
    <li class="long">5</li>
    <li class="System.Collections.Generic.List&lt;object&gt;">
      <li class="System.Collections.Generic.HashSet&lt;object&gt;">
        <li class="System.Collections.Generic.Dictionary&lt;object, object&gt;">
          <li>
            <key class="int">1</key>
            <value class="System.Byte[]">AQ==</value>
          </li>
        </li>
      </li>
    </li>
  </typed_x0020_12>
  <untyped class="js:Object">
    <values class="js:Array">
      <li escaped="true"> 007 &#xD;
_x0000_&lt;&amp;]]&gt;_xD83D_🐉</li>
      <li class="js:Array">
        <li>0</li>
        <li>-0</li>
        <li>200</li>
        <li>-1</li>
        <li>0.1</li>
        <li>1.5</li>
        <li>9007199254740992</li>
        <li>5e-324</li>
        <li>NaN</li>
        <li>-Infinity</li>
      </li>
      <li class="js:Array">
        <li>True</li>
        <li>-2147483648</li>
        <li class="long">9223372036854775807</li>
        <li>0.10000000149011612</li>
        <li class="js:BigInt">-1606938044258990275541962092341162602522202993782792835301376</li>
      </li>
      <li class="js:Array">
        <li class="string">19.90</li>
        <li>0a1b2c3d-4e5f-4071-8293-a4b5c6d7e8f9</li>
        <li class="string">1</li>
      </li>
      <li class="js:Array">
        <li class="js:Date">2021-03-04T05:06:07.089Z</li>
        <li class="js:Date">Invalid Date</li>
        <li class="js:Date">+275760-09-13T00:00:00.000Z</li>
      </li>
      <li class="js:Uint8Array">APv/EA==</li>
      <li class="js:Float32Array">
        <li>0.1</li>
        <li>-0</li>
      </li>
      <li class="js:Set">
        <li>5</li>
        <li>0</li>
        <li>3</li>
      </li>
      <li class="js:Map">
        <li>
          <key>3</key>
          <value class="Record.Colour">#f00</value>
        </li>
        <li>
          <key>0</key>
          <value null="true" />
        </li>
      </li>
      <li class="js:Object">
        <__proto__>1</__proto__>
        <_x_ class="js:undefined" />
        <_x0024_ref>2</_x0024_ref>
        <_x006C_i>3</_x006C_i>
      </li>
      <li class="js:Object">
        <a class="System.Type">Record.Hero</a>
      </li>
      <li class="Record.Wrapper">250</li>
      <li class="js:Array">
        <li>1</li>
        <li>2.5</li>
        <li class="string">3</li>
        <li>True</li>
        <li class="long">5</li>
        <li class="js:Array">
          <li class="js:Set">
            <li class="js:Map">
              <li>
                <key>1</key>
                <value class="js:Uint8Array">AQ==</value>
              </li>
            </li>
          </li>
        </li>
      </li>
    </values>
    <blocks class="js:Array">
      <li class="js:Int8Array">
        <li>1</li>
        <li>100</li>
      </li>
      <li class="js:Uint8ClampedArray">
        <li>1</li>
        <li>100</li>
      </li>
      <li class="js:Int16Array">
        <li>1</li>
        <li>100</li>
      </li>
      <li class="js:Uint16Array">
        <li>1</li>
        <li>100</li>
      </li>
      <li class="js:Int32Array">
        <li>1</li>
        <li>100</li>
      </li>
      <li class="js:Uint32Array">
        <li>1</li>
        <li>100</li>
      </li>
      <li class="js:Float64Array">
        <li>1</li>
        <li>100</li>
      </li>
      <li class="js:BigInt64Array">
        <li>-1</li>
      </li>
      <li class="js:BigUint64Array">
        <li>1</li>
      </li>
      <li class="js:ArrayBuffer">AQI=</li>
    </blocks>
    <rest class="js:Array">
      <li class="js:Array">
        <li class="js:hole" />
      </li>
      <li class="js:undefined" />
      <li class="js:RegExp">/a+/g2</li>
      <li class="js:NullObject" />
      <li class="Record.Wrapper">
        <_xthis_ class="js:Array">
          <li null="true" />
        </_xthis_>
      </li>
      <li class="Record.Wrapper">
        <_xthis_ null="true" />
      </li>
      <li class="Record.Hero">
        <name class="string"></name>
        <next null="true" />
      </li>
      <li class="string"></li>
    </rest>
    <wide class="js:Array">
      <li class="js:Object">
        <k0>0</k0>
      </li>
      <li class="js:Object">
        <k1>1</k1>
      </li>
      <li class="js:Object">
        <k2>2</k2>
      </li>
      <li class="js:Object">
        <k3>3</k3>
      </li>
      <li class="js:Object">
        <k4>4</k4>
      </li>
      <li class="js:Object">
        <k5>5</k5>
      </li>
      <li class="js:Object">
        <k6>6</k6>
      </li>
      <li class="js:Object">
        <k7>7</k7>
      </li>
      <li class="js:Object">
        <k8>8</k8>
      </li>
      <li class="js:Object">
        <k9>9</k9>
      </li>
      <li class="js:Object">
        <k10>10</k10>
      </li>
      <li class="js:Object">
        <k11>11</k11>
      </li>
      <li class="js:Object">
        <k12>12</k12>
      </li>
      <li class="js:Object">
        <k13>13</k13>
      </li>
      <li class="js:Object">
        <k14>14</k14>
      </li>
      <li class="js:Object">
        <k15>15</k15>
      </li>
      <li class="js:Object">
        <k16>16</k16>
      </li>
      <li class="js:Object">
        <k17>17</k17>
      </li>
      <li class="js:Object">
        <k18>18</k18>
      </li>
      <li class="js:Object">
        <k19>19</k19>
      </li>
      <li class="js:Object">
        <k20>20</k20>
      </li>
      <li class="js:Object">
        <k21>21</k21>
      </li>
      <li class="js:Object">
        <k22>22</k22>
      </li>
      <li class="js:Object">
        <k23>23</k23>
      </li>
      <li class="js:Object">
        <k24>24</k24>
      </li>
      <li class="js:Object">
        <k25>25</k25>
      </li>
      <li class="js:Object">
        <k26>26</k26>
      </li>
      <li class="js:Object">
        <k27>27</k27>
      </li>
      <li class="js:Object">
        <k28>28</k28>
      </li>
      <li class="js:Object">
        <k29>29</k29>
      </li>
      <li class="js:Object">
        <k30>30</k30>
      </li>
      <li class="js:Object">
        <k31>31</k31>
      </li>
      <li class="js:Object">
        <k32>32</k32>
      </li>
      <li class="js:Object">
        <k33>33</k33>
      </li>
      <li class="js:Object">
        <k34>34</k34>
      </li>
      <li class="js:Object">
        <k35>35</k35>
      </li>
      <li class="js:Object">
        <k36>36</k36>
      </li>
      <li class="js:Object">
        <k37>37</k37>
      </li>
      <li class="js:Object">
        <k38>38</k38>
      </li>
      <li class="js:Object">
        <k39>39</k39>
      </li>
      <li class="js:Object">
        <k40>40</k40>
      </li>
      <li class="js:Object">
        <k41>41</k41>
      </li>
      <li class="js:Object">
        <k42>42</k42>
      </li>
      <li class="js:Object">
        <k43>43</k43>
      </li>
      <li class="js:Object">
        <k44>44</k44>
      </li>
      <li class="js:Object">
        <k45>45</k45>
      </li>
      <li class="js:Object">
        <k46>46</k46>
      </li>
      <li class="js:Object">
        <k47>47</k47>
      </li>
      <li class="js:Object">
        <k48>48</k48>
      </li>
      <li class="js:Object">
        <k49>49</k49>
      </li>
      <li class="js:Object">
        <k50>50</k50>
      </li>
      <li class="js:Object">
        <k51>51</k51>
      </li>
      <li class="js:Object">
        <k52>52</k52>
      </li>
      <li class="js:Object">
        <k53>53</k53>
      </li>
      <li class="js:Object">
        <k54>54</k54>
      </li>
      <li class="js:Object">
        <k55>55</k55>
      </li>
      <li class="js:Object">
        <k56>56</k56>
      </li>
      <li class="js:Object">
        <k57>57</k57>
      </li>
      <li class="js:Object">
        <k58>58</k58>
      </li>
      <li class="js:Object">
        <k59>59</k59>
      </li>
      <li class="js:Object">
        <k60>60</k60>
      </li>
      <li class="js:Object">
        <k61>61</k61>
      </li>
      <li class="js:Object">
        <k62>62</k62>
      </li>
      <li class="js:Object">
        <k63>63</k63>
      </li>
      <li class="js:Object">
        <k64>64</k64>
      </li>
      <li class="js:Object">
        <k65>65</k65>
      </li>
      <li class="js:Object">
        <k66>66</k66>
      </li>
      <li class="js:Object">
        <k67>67</k67>
      </li>
      <li class="js:Object">
        <k68>68</k68>
      </li>
      <li class="js:Object">
        <k69>69</k69>
      </li>
    </wide>
  </untyped>
  <shared null="true" />
  <lists />
</everything>