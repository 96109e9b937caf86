<?recordFormatVersion 2?>
<links class="Saves.Links">
  <home class="js:URL">https://user@example.org:8080/%C3%A9?a=1&amp;b=%3C2%3E#top</home>
  <loose class="js:URL">mailto:a@example.org</loose>
  <visited>
    <li class="js:URL">file:///saves/slot%201</li>
    <li class="js:URL">file:///saves/slot%201</li>
  </visited>
</links>