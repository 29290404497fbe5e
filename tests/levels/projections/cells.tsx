<?xml version="1.0" encoding="UTF-8"?>
<tileset name="cells" tilewidth="32" tileheight="24" tilecount="9" columns="9">
 <image source="cells.png" width="288" height="24"/>
 <tile id="1"><properties><property name="solid" type="bool" value="true"/></properties></tile>
 <tile id="3"><properties><property name="solid" type="bool" value="true"/></properties></tile>
 <tile id="5"><properties><property name="solid" type="bool" value="true"/></properties></tile>
 <tile id="7"><properties><property name="solid" type="bool" value="true"/></properties></tile>
</tileset>
