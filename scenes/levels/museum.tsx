<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.8" name="museum" tilewidth="16" tileheight="16" tilecount="16" columns="8">
 <image source="museum.png" width="128" height="32"/>
 <tile id="8">
  <properties>
   <property name="blocks" value="movement"/>
  </properties>
 </tile>
 <tile id="9">
  <properties>
   <property name="blocks" value="movement"/>
  </properties>
 </tile>
 <tile id="10">
  <objectgroup draworder="index">
   <object id="1" x="0" y="0" width="16" height="16">
    <ellipse/>
   </object>
  </objectgroup>
 </tile>
 <tile id="11">
  <properties>
   <property name="blocks" value="sight"/>
  </properties>
 </tile>
</tileset>
