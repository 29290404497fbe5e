<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.8" name="keep" tilewidth="16" tileheight="16" tilecount="16" columns="8">
 <image source="keep.png" width="128" height="32"/>
 <tile id="5">
  <properties>
   <property name="blocks" value="movement"/>
  </properties>
 </tile>
 <tile id="6" type="mud"/>
 <tile id="9">
  <objectgroup draworder="index">
   <object id="1" x="1" y="1" width="14" height="14">
    <ellipse/>
   </object>
  </objectgroup>
 </tile>
 <tile id="10">
  <objectgroup draworder="index">
   <object id="1" x="2" y="2" width="12" height="12">
    <ellipse/>
   </object>
  </objectgroup>
 </tile>
 <tile id="11">
  <properties>
   <property name="blocks" value="sight"/>
  </properties>
 </tile>
 <tile id="12">
  <objectgroup draworder="index">
   <object id="1" x="1" y="1" width="14" height="14">
    <ellipse/>
   </object>
  </objectgroup>
 </tile>
</tileset>
