<Record>
  <recordFormatVersion>2</recordFormatVersion>
  <refs>
    <Ref id="ref00000" class="js:URL">file:///saves/slot%201</Ref>
  </refs>
  <data class="Saves.Links">
    <home class="js:URL">https://user@example.org:8080/%C3%A9?a=1&amp;b=%3C2%3E#top</home>
    <loose class="js:URL">mailto:a@example.org</loose>
    <visited>
      <li ref="ref00000" />
      <li ref="ref00000" />
    </visited>
  </data>
</Record>