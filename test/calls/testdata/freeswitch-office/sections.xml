<include>
  <!-- Voicemail gives up without its prompts. These need no sound files. -->
  <section name="languages">
    <language name="en">
      <phrases>
        <macros>
          <macro name="voicemail_play_greeting">
            <input pattern="(.*)"><match><action function="play-file" data="tone_stream://%(100,0,440)"/></match></input>
          </macro>
          <macro name="voicemail_record_message">
            <input pattern="(.*)"><match><action function="play-file" data="tone_stream://%(100,0,440)"/></match></input>
          </macro>
        </macros>
      </phrases>
    </language>
  </section>
</include>
