<context name="pinx-hooks">
  <extension name="record">
    <condition field="destination_number" expression="^before-dial$"/>
    <condition field="${pinx_endpoint}" expression="^209$">
      <action application="set" data="execute_on_answer_record=record_session $${temp_dir}/recorded-${pinx_src}-${pinx_dst}.wav"/>
    </condition>
  </extension>
</context>
