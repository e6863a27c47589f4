<?xml version="1.0" encoding="UTF-8"?>
<tabelle><titel>Flächen</titel>
  <gruppe cols="2">
    <zeile><zelle>Raum</zelle><zelle>Fläche<intern>geschätzt</intern></zelle></zeile>
    <zeile><zelle>Lager</zelle><zelle>120</zelle></zeile>
  </gruppe>
</tabelle>
