<include>
  <configuration name="cdr_csv.conf">
    <settings><param name="default-template" value="pinx"/></settings>
    <templates><template name="pinx">"${pinx_src}","${pinx_dst}","${accountcode}"</template></templates>
  </configuration>
  <configuration name="fifo.conf">
    <fifos>
      <fifo name="queue-204"><member timeout="15" simo="1" lag="0">{fifo_member_wait=nowait}loopback/204/pinx-own</member></fifo>
      <fifo name="queue-205"><member timeout="15" simo="1" lag="0">{fifo_member_wait=nowait}loopback/205/pinx-own</member></fifo>
    </fifos>
  </configuration>
  <configuration name="voicemail.conf">
    <profiles><profile name="default"><param name="min-record-len" value="1"/></profile></profiles>
  </configuration>
</include>
