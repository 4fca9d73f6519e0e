<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE lib SYSTEM "library.dtd">
<lib>
  <shelf topic="novels">
    <book isbn="0001" year="1818">
      <title>Frankenstein</title>
      <author><name>Mary Shelley</name></author>
      <price>12</price>
      <review>Still <em>the</em> book on unchecked experiments.</review>
    </book>
    <book isbn="0002" year="1851">
      <title>Moby-Dick</title>
      <author><name>Herman Melville</name></author>
      <price>24</price>
      <review>Too much about rope.</review>
    </book>
  </shelf>
  <shelf topic="science">
    <book isbn="0003" year="1859">
      <title>On the Origin of Species</title>
      <author><name>Charles Darwin</name><email>estate@example.org</email></author>
      <price>11</price>
    </book>
  </shelf>
  <member>
    <name>Member 1</name>
    <email>member1@example.org</email>
    <loan isbn="0002" due="2026-03-01"/>
  </member>
  <member>
    <name>Member 2</name>
    <loan isbn="0003" due="2026-09-15"/>
  </member>
</lib>
