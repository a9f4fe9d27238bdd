<include>
  <X-PRE-PROCESS cmd="set" data="default_password=hunter-default"/>
  <!-- A command acts inside a comment:
  <X-PRE-PROCESS cmd="set" data="company=Müller &amp; Sons"/>
  -->
  <X-PRE-PROCESS cmd="exec-set" data="token=echo hunter-exec"/>
</include>
