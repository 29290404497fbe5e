<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.8" name="country" tilewidth="16" tileheight="16" tilecount="24" columns="8">
 <image source="country.png" width="128" height="48"/>
 <tile id="10">
  <properties>
   <property name="blocks" value="movement"/>
  </properties>
 </tile>
 <tile id="16">
  <properties>
   <property name="blocks" value="sight"/>
  </properties>
 </tile>
 <tile id="17">
  <properties>
   <property name="blocks" value="movement"/>
  </properties>
 </tile>
</tileset>
